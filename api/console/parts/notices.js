// Statuses, and what a page says while it waits, has nothing or has failed.

import { fill, h } from "./dom.js";
import { count } from "./format.js";

const TONES = {
  good: ["succeeded", "settled", "valid", "conditionally valid", "done", "active", "passed"],
  busy: ["running", "open", "due", "approved"],
  warn: ["modified", "conditionally modified", "late", "complex"],
  bad: ["failed", "rejected", "invalid", "overdue"],
};

export function badge(status) {
  const tone = Object.keys(TONES).find((each) => TONES[each].includes(status)) ?? "plain";
  return h("span", { class: `badge ${tone}` }, status);
}

export const loading = (text = "Loading…") => h("p", { class: "loading", role: "status" }, text);
export const empty = (text, next) => h("p", { class: "empty" }, text, next && [" ", next]);

export function notice(tone, ...children) {
  return h("div", { class: `notice ${tone}`, role: tone === "bad" ? "alert" : "status" }, children);
}

export function problem({ message, faults = [] }) {
  if (!faults.length) return notice("bad", message);
  const heading = h("strong", {}, `${count(faults.length, "fault")} to mend`);
  return notice("bad", heading, h("ul", { class: "faults", tabindex: 0 }, faults.map(fault)));
}

function fault({ file, row, column, problem: wrong, cure }) {
  // A fault in the request itself has no file that the user would know.
  const place = [!["body", "query"].includes(file) && file, row && `row ${row}`];
  const where = [...place, column && `column ${column}`].filter(Boolean).join(", ");
  return h("li", {}, !!where && h("code", {}, where), h("p", {}, wrong), h("p", {}, cure));
}

export function warnings(texts = []) {
  const list = h("ul", { tabindex: 0 }, texts.map((text) => h("li", {}, text)));
  return texts.length > 0 && notice("warn", h("strong", {}, count(texts.length, "warning")), list);
}

export function progress(label, done, total) {
  const bar = h("progress", { max: total || 1, value: total ? done : null });
  return h("label", { class: "progress" }, label, bar);
}

// Gives a function that fills `place` with what `make` gives, or with its problem. Of calls that
// overlap, only the last is shown.
export function filler(place, make) {
  let latest = 0;
  return async (...given) => {
    const mine = ++latest;
    place.setAttribute("aria-busy", "true");
    if (!place.hasChildNodes()) fill(place, loading());
    const content = await make(...given).catch(problem);
    if (mine === latest) fill(place, content).removeAttribute("aria-busy");
  };
}
