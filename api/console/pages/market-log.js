// A live market's bids and postings, in the order that they came. An SC sees its own.

import { button, card, h, narrow } from "../parts/dom.js";
import { form, input, row, select, textarea } from "../parts/form.js";
import { marketTime, words } from "../parts/format.js";
import { badge, empty, filler, notice } from "../parts/notices.js";
import { isOperator } from "../parts/roles.js";
import { columnsOf, listTable, pagedTable } from "../parts/table.js";

const OPERATOR_TABLES = [
  "forecasts",
  "resource_limits",
  "branch_outages",
  "derates",
  "forced_outages",
  "ramp_derates",
  "load_following",
  "exceptional_dispatches",
  "operator_actions",
  "telemetry",
  "meters",
  "intertie_tags",
];

export default async function marketLog(view) {
  const { api, base, me } = view;
  const content = h("div", { class: "stack" });
  const open = filler(content, async (position) => {
    const { tables, slots } = await api.get(`${base}/inputs/${position}`);
    const parts = Object.entries(Object.keys(tables).length ? tables : { bids: slots });
    const part = ([name, rows]) => [h("h3", {}, words(name)), pagedTable(columnsOf(rows), rows)];
    return card(`Input ${position}`, parts.length ? parts.map(part) : empty("It has no rows."));
  });
  const reveal = () => content.scrollIntoView({ block: "nearest" });
  const show = (position) => open(position).then(reveal);
  const sizes = ({ rows }) => Object.entries(rows).map(([name, many]) => `${name} (${many})`);
  const columns = [
    { name: "position", label: "No." },
    { name: "at", label: "Market time", show: ({ at }) => marketTime(at, 19) },
    { name: "sc", label: "From", show: ({ sc }) => sc ?? "The operator" },
    { name: "kind", show: ({ kind, late }) => [kind, " ", late && badge("late")] },
    { name: "tables", show: (entry) => sizes(entry).join(", ") },
    { name: "rows", show: ({ position }) => button("Show", () => show(position)) },
  ];
  const none = me.sc ? "You have submitted nothing yet." : "Nothing has been bid or posted yet.";
  const log = await listTable(view, `${base}/inputs`, columns, { none });
  return [card(null, log.node), content, isOperator(me) && posting(view, log.refresh)];
}

function posting({ api, base }, refresh) {
  async function post({ table, rows, withdraw }) {
    const { position } = await api.post(`${base}/inputs`, { [table]: rows, withdraw });
    refresh();
    return notice("good", `Logged as input ${position}.`);
  }
  const rows = { required: true, placeholder: "location,mw\nA,130", help: "CSV, with its header." };
  const fields = [
    row(select("Table", "table", OPERATOR_TABLES)),
    textarea("Rows", "rows", rows),
    input("Withdraw what these rows cover", "withdraw", { type: "checkbox" }),
  ];
  return narrow(card("Post an input", form(fields, "Post", post)));
}
