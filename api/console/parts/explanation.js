// An answer of the explain routes: its sentences, and its tables.

import { card, h } from "./dom.js";
import { words } from "./format.js";
import { pagedTable } from "./table.js";

export function explanation({ title, summary, tables }) {
  const sentences = summary.map((text) => h("p", { class: "sentence" }, text));
  const exhibits = h("div", { class: "stack" }, tables.map(part));
  return h("div", { class: "answer" }, card(title, sentences), exhibits);
}

// A row is a list of cells, so a column's name is its position.
function part({ title, columns, rows, total }) {
  const numbered = columns.map(({ name, unit }, n) => ({ name: `${n}`, label: words(name), unit }));
  return card(title, pagedTable(numbered, rows, { foot: total }));
}
