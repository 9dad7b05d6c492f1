// Why a price, a schedule or a statement line is what it is.

import { address, card, go, h, hint, link } from "../parts/dom.js";
import { form, input, select } from "../parts/form.js";
import { filler } from "../parts/notices.js";
import { QUESTIONS } from "../parts/questions.js";
import { pagedTable } from "../parts/table.js";

export default function explain({ api, base, query, me }) {
  const about = Object.hasOwn(QUESTIONS, query.get("about")) ? query.get("about") : "price";
  const { fields, table } = QUESTIONS[about];
  const asked = Object.fromEntries(fields.map((name) => [name, query.get(name)]));
  const ask = (values) => go(address(`${base}/explain`, { about, ...values }));

  const kinds = Object.entries(QUESTIONS).map(([name, { title }]) => [name, title]);
  const onchange = ({ target }) => ask({ about: target.value });
  const usual = { market: "ifm", hour: about === "line" ? null : 1, party: me.sc };
  const isAsked = !!asked[fields[0]];
  const field = (name) =>
    input(name, name, { value: isAsked ? asked[name] : usual[name], required: name === fields[0] });
  const question = [select("About", "", kinds, { value: about, onchange }), fields.map(field)];
  const rows = link(address(`${base}/tables`, { table }), table);

  const answer = h("div", { class: "stack" });
  const load = async () => explanation(await api.get(`${base}/explain/${about}`, asked));
  if (isAsked) filler(answer, load)();
  const other = !isAsked && hint("Or choose a row of ", rows, ".");
  return [card(null, form(question, "Explain", ask, { inline: true }), other), answer];
}

function explanation({ title, summary, tables }) {
  const sentences = [summary].flat().map((text) => h("p", { class: "sentence" }, text));
  return [card(title, sentences), tables.map(part)];
}

function part({ title, columns, rows, total }) {
  const named = (cells) =>
    Array.isArray(cells) ? Object.fromEntries(columns.map(({ name }, n) => [name, cells[n]])) : cells;
  return card(title, pagedTable(columns, rows.map(named), { foot: total && named(total) }));
}
