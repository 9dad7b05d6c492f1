// Forms and buttons that wait for the gateway and show its objections.

import { Problem } from "./api.js";
import { fill, h } from "./dom.js";
import { problem } from "./notices.js";

let fieldsMade = 0;

function labelled(label, control, help) {
  control.id = `field-${++fieldsMade}`;
  const note = help && h("small", { id: `${control.id}-help` }, help);
  if (note) control.setAttribute("aria-describedby", note.id);
  const kind = `field ${control.type}`;
  return h("div", { class: kind }, h("label", { for: control.id }, label), control, note);
}

export function input(label, name, { help, ...attributes } = {}) {
  const usual = { name, autocomplete: "off", step: attributes.type === "number" && "any" };
  return labelled(label, h("input", { ...usual, ...attributes }), help);
}

export function textarea(label, name, { help, ...attributes } = {}) {
  const usual = { name, rows: 3, spellcheck: "false", wrap: "off" };
  return labelled(label, h("textarea", { ...usual, ...attributes }), help);
}

// A choice is a value, or a value and its text.
export function select(label, name, choices, { help, value, ...attributes } = {}) {
  const options = choices
    .map((choice) => (Array.isArray(choice) ? choice : [choice, choice]))
    .map(([each, text]) => h("option", { value: each, selected: each === value }, text));
  return labelled(label, h("select", { name, ...attributes }, options), help);
}

// The date in the books, which keep Pacific time.
export function bookDate(label = "Date") {
  const value = new Date().toLocaleDateString("sv-SE", { timeZone: "America/Los_Angeles" });
  return input(label, "on", { type: "date", value, required: true });
}

export const row = (...fields) => h("div", { class: "fields" }, fields);
export const more = (title, ...fields) => h("details", {}, h("summary", {}, title), fields);

// By name and typed, less the blank ones.
function valuesOf(node) {
  const read = { checkbox: "checked", number: "valueAsNumber" };
  const given = [...node.elements].filter((each) => each.name && each.value.trim());
  const value = (each) => (each.files ? each.files[0] : each[read[each.type] ?? "value"]);
  return Object.fromEntries(given.map((each) => [each.name, value(each)]));
}

// `act` takes the values. What it returns is shown under the form, and so is what it throws.
export function form(fields, label, act, { inline = false } = {}) {
  const outcome = h("div", { class: "outcome" });
  const submit = h("button", { class: inline ? null : "primary" }, label);
  const onsubmit = (event) => {
    event.preventDefault();
    attempt(submit, outcome, () => act(valuesOf(event.target)));
  };
  return h("form", { onsubmit, class: inline && "inline" }, fields, submit, outcome);
}

// A button whose problem is shown under the page's heading. `ask` is a question to confirm first.
export function action(label, act, { ask } = {}) {
  const onclick = ({ currentTarget }) => {
    if (ask && !confirm(ask)) return;
    document.querySelector(".heading + .outcome")?.remove();
    const outcome = h("div", { class: "outcome" });
    document.querySelector(".heading").after(outcome);
    attempt(currentTarget, outcome, async () => void (await act()));
  };
  return h("button", { type: "button", class: ask && "danger", onclick }, label);
}

async function attempt(control, outcome, act) {
  // Not `disabled`, which would take the keyboard's focus away.
  if (control.ariaDisabled) return;
  control.ariaDisabled = "true";
  fill(outcome);
  fill(outcome, await (async () => act())().catch(problem));
  control.ariaDisabled = null;
  if (outcome.hasChildNodes()) outcome.scrollIntoView({ block: "nearest" });
}

// Lines of `name = value`, as in a case's [rules].
export function readSettings(text = "") {
  const lines = text.split("\n").filter((line) => line.trim());
  return Object.fromEntries(lines.map(readSetting));
}

function readSetting(line) {
  const [name, value] = line.split(/=(.*)/).map((part) => part.trim());
  if (!name || !value) throw new Problem(`Write the setting "${line.trim()}" as name = value.`);
  try {
    return [name, JSON.parse(value)];
  } catch {
    return [name, value];
  }
}
