// An SC's own bids in a live market: submitting them, their status and their awards.

import { address, card, columns, facts, fill, go, h, hint } from "../parts/dom.js";
import { form, input, more, select, textarea } from "../parts/form.js";
import { marketTime, words } from "../parts/format.js";
import { openWindows, publications } from "../parts/market.js";
import { badge, empty, filler, notice } from "../parts/notices.js";
import { follow } from "../parts/poll.js";
import { columnsOf, pagedTable, resultTable } from "../parts/table.js";

// Each market's tables with the columns that they must have, and the run that awards its bids.
const STAGES = {
  day_ahead: {
    title: "Day-ahead",
    awardedBy: "ifm",
    tables: {
      energy_bids: "resource,from_mw,to_mw,price",
      self_schedules: "resource,mw",
      as_bids: "resource,product,mw,price",
      ruc_bids: "resource,mw,price",
      ramp_bids: "resource,from_mw,to_mw,mw_per_min",
      commitment_bids: "resource,startup_minutes",
      transition_bids: "resource,configuration,to_configuration,minutes",
    },
  },
  real_time: {
    title: "Real time",
    awardedBy: "rtd",
    tables: {
      energy_bids: "resource,hour,from_mw,to_mw,price",
      self_schedules: "resource,hour,mw",
      as_bids: "resource,hour,product,mw,price",
    },
  },
};
const LABELS = { as_bids: "Ancillary service bids", self_schedules: "Self-schedules" };
const NOTE_COLUMNS = [
  { name: "resource" },
  { name: "hour" },
  { name: "status", show: (note) => badge(note.status) },
  { name: "rule" },
  { name: "message" },
];
const TIME_COLUMNS = [{ name: "resource" }, { name: "hour" }, { name: "interval" }];
const MW = { name: "mw", label: "Award", unit: "MW" };

const label = (table) => LABELS[table] ?? words(table);

export default async function bids(view) {
  const { api, base, query, subject } = view;
  const usual = subject.real_time_open.length ? "real_time" : "day_ahead";
  const market = Object.hasOwn(STAGES, query.get("market")) ? query.get("market") : usual;
  const [now, stands] = [h("div"), h("div", { class: "stack" })];
  const restate = filler(stands, async () => standing(await api.get(`${base}/bids`, { market })));
  const awards = [
    award(view, "schedules", STAGES[market].awardedBy, [MW]),
    award(view, "as_awards", market === "day_ahead" ? "ifm" : "fmm", [{ name: "product" }, MW]),
  ];
  let published = publications(subject);

  function draw(live) {
    view.retitle(live);
    fill(now, facts({ "Market time": marketTime(live.now, 19), Bidding: openWindows(live) }));
    if (published === publications(live)) return;
    published = publications(live);
    restate();
    for (const { refresh } of awards) refresh();
  }
  const { trouble } = await follow(view, { read: () => api.get(base), draw });
  restate();
  const stages = Object.entries(STAGES).map(([name, { title }]) => [name, title]);
  const onchange = ({ target }) => go(address(`${base}/bids`, { market: target.value }));
  const choice = select("Market", "", stages, { value: market, onchange });
  return [
    trouble,
    card(null, h("div", { class: "beside" }, choice, now)),
    columns(submission(view, market, restate), card("Standing bids", stands)),
    columns(card("Energy awards", awards[0].node), card("Reserve awards", awards[1].node)),
  ];
}

function award(view, table, market, figures) {
  const none = "No award has been published.";
  const options = { filters: { market }, none, columns: () => [...TIME_COLUMNS, ...figures] };
  return resultTable(view, `${view.base}/tables/${table}`, options);
}

function submission({ api, base }, market, restate) {
  function receipt({ status, position, notes }) {
    restate();
    const isRefused = ["rejected", "invalid"].includes(status);
    const tone = isRefused ? "bad" : status.includes("modified") ? "warn" : "good";
    const said = new Set(notes.filter((note) => note.message).map(sentence));
    const list = said.size > 0 && h("ul", {}, [...said].map((text) => h("li", {}, text)));
    return notice(tone, h("strong", {}, `Input ${position}: ${status}`), list);
  }
  const submit = async (sheets) => receipt(await api.post(`${base}/bids`, { market, ...sheets }));
  const cancel = async (slot) => receipt(await api.delete(`${base}/bids`, { market, ...slot }));
  const sheet = ([name, placeholder]) => textarea(label(name), name, { placeholder });
  const sheets = Object.entries(STAGES[market].tables).map(sheet);
  const hour = market === "real_time" && input("Hour", "hour", { type: "number", required: true });
  const slot = [input("Resource", "resource", { required: true }), hour];
  return card(
    "Submit bids",
    hint("Paste CSV with its header. Even if invalid, it replaces all of each bid it names."),
    form([sheets.slice(0, 2), more("Other parts of a bid", sheets.slice(2))], "Submit", submit),
    more("Cancel a bid", form(slot, "Cancel the bid", cancel, { inline: true })),
  );
}

const sentence = ({ resource, rule, message }) => `${resource}: ${message} (${rule})`;

function standing({ status, notes, tables }) {
  if (!Object.keys(tables).length) return empty("You have no bid in this market.");
  const sheet = ([name, rows]) => [h("h3", {}, label(name)), pagedTable(columnsOf(rows), rows)];
  const remarks = notes.filter((note) => note.message);
  return [
    h("p", {}, badge(status)),
    remarks.length > 0 && pagedTable(NOTE_COLUMNS, remarks),
    Object.entries(tables).map(sheet),
  ];
}
