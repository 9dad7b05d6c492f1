// Tables: of rows in hand, of a list route, and of a table route.
//
// A column is { name, label, unit, meaning, show, look }, and needs only its name. `show` takes
// the row, and `look` is a class. A column that is false or null is left out.

import { button, fill, h, link } from "./dom.js";
import { action } from "./form.js";
import { count, marketTime, number, shortId, words } from "./format.js";
import { empty, filler } from "./notices.js";
import { follow } from "./poll.js";

const PAGE_ROWS = 50;
// A longer table scrolls under its header.
const MOST_UNSCROLLED_ROWS = 25;

export const idColumn = (label, kind, name = "id") => ({
  name,
  label,
  show: (row) => link(`/${kind}/${row[name]}`, h("code", {}, shortId(row[name]))),
});

// A click anywhere on a row follows its first link.
export function table(columns, rows, { none = "There are no rows.", foot } = {}) {
  if (!rows.length) return empty(none);
  const styled = columns.filter(Boolean).map((column) => ({ ...styleOf(column, rows), ...column }));
  const cell = (row) => (column) => h("td", { class: column.look }, cellOf(column, row));
  const line = (row) => h("tr", {}, styled.map(cell(row)));
  const head = h("thead", {}, h("tr", {}, styled.map(header)));
  const body = h("tbody", { onclick: followRow }, rows.map(line));
  const whole = h("table", {}, head, body, foot && h("tfoot", {}, line(foot)));
  const height = rows.length > MOST_UNSCROLLED_ROWS ? "tall" : "";
  return h("div", { class: `scroll ${height}`, tabindex: 0 }, whole);
}

function followRow({ target }) {
  if (target.closest("a, button") || !getSelection().isCollapsed) return;
  target.closest("tr")?.querySelector("a")?.click();
}

function header({ name, unit, label = labelOf(name, unit), meaning, look }) {
  const attributes = { scope: "col", class: look, title: meaning || null };
  return h("th", attributes, label, !!unit && unit !== label && [" ", h("small", {}, unit)]);
}

const labelOf = (name, unit) => words(unit ? name.replace(/_(usd|mwh?)(_per_\w+)?$/, "") : name);

// A column's figures all have the same decimals: the fewest that they need, within reason.
function styleOf({ name, unit, show }, rows) {
  const values = rows.map((row) => row[name]).filter((value) => value != null && value !== "");
  // A narrow screen has no room for what says nothing new.
  if (name === "interval_start" || !(show || values.length)) return { look: "spare" };
  const figures = values.filter((value) => typeof value === "number");
  if (!figures.length) return values.some((text) => text.length > 44) ? { look: "prose" } : {};
  const isMoney = unit?.startsWith("$") || /_(usd|price)$/.test(name);
  const most = /MW/.test(unit) || /_(usd|price|mwh)$/.test(name) ? 2 : 4;
  let decimals = isMoney ? 2 : 0;
  const isCut = (value) => Math.abs(value - value.toFixed(decimals)) > 1e-7;
  while (decimals < most && figures.some(isCut)) decimals++;
  return { look: "figure", decimals };
}

function cellOf({ name, show, decimals }, row) {
  if (show) return show(row);
  const value = row[name];
  if (typeof value === "number") return h("span", { title: value }, number(value, decimals));
  if (typeof value === "boolean") return value ? "yes" : "no";
  return name === "interval_start" ? marketTime(value) : value;
}

// The columns that any of these rows fills.
export function columnsOf(rows) {
  const isFilled = (name) => rows.some((row) => row[name] != null && row[name] !== "");
  return Object.keys(rows[0] ?? {}).filter(isFilled).map((name) => ({ name }));
}

// Its buttons are made once, so that they keep the focus as pages turn.
function pager(turn, ...extras) {
  let offset = 0;
  const move = (by) => () => turn((offset = Math.max(0, offset + by)));
  const [back, next] = [button("Previous", move(-PAGE_ROWS)), button("Next", move(PAGE_ROWS))];
  const place = h("span");
  const node = h("div", { class: "pager", hidden: true }, place, extras, back, next);
  function show(rows, hasMore, total) {
    const range = `${number(offset + 1)} to ${number(offset + rows)}`;
    const isWhole = !offset && !hasMore;
    fill(place, isWhole ? count(rows, "row") : [range, total > 0 && ` of ${number(total)}`]);
    [back.disabled, next.disabled] = [!offset, !hasMore];
    back.hidden = next.hidden = isWhole;
    node.hidden = isWhole && !(rows && extras.length);
  }
  return { node, show, page: () => ({ offset, limit: PAGE_ROWS }) };
}

// Rows in hand, a page at a time.
export function pagedTable(columns, rows, options) {
  const place = h("div");
  const pages = pager(draw);
  function draw(offset) {
    const shown = rows.slice(offset, offset + PAGE_ROWS);
    fill(place, table(columns, shown, options));
    pages.show(shown.length, offset + PAGE_ROWS < rows.length, rows.length);
  }
  draw(0);
  return [place, pages.node];
}

// A list route, kept up to date.
export async function listTable(view, path, columns, { query, ...options } = {}) {
  const place = h("div");
  const pages = pager(() => refresh());
  const { trouble, refresh } = await follow(view, {
    read: () => view.api.get(path, { ...query, ...pages.page() }),
    draw({ items, next_offset }) {
      fill(place, table(columns, items, options));
      pages.show(items.length, next_offset != null);
    },
  });
  return { node: h("div", {}, trouble, place, pages.node), refresh };
}

// A table route, with its download. `columns` is a function of the page's rows.
export function resultTable({ api }, path, { filters = {}, columns = columnsOf, none } = {}) {
  const name = `${path.split("/").pop()}.csv`;
  const download = () => api.download(name, path, { ...filters, format: "csv" });
  const place = h("div");
  const pages = pager(() => refresh(), action("Download CSV", download));
  const refresh = filler(place, async () => {
    const page = pages.page();
    const { rows, total } = await api.table(path, { ...filters, ...page });
    pages.show(rows.length, page.offset + rows.length < total, total);
    return table(columns(rows), rows, { none });
  });
  refresh();
  return { node: h("div", {}, place, pages.node), refresh };
}
