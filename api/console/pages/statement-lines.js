import { card, go, link } from "../parts/dom.js";
import { form, input, select } from "../parts/form.js";
import { askedOf, dollars, openStatement } from "../parts/statement.js";
import { columnsOf, resultTable } from "../parts/table.js";

const FILTERS = ["charge", "resource", "hour"];
const STYLED = {
  rule: { name: "rule", look: "spare" },
  price: dollars("price", "Price"),
  amount_usd: dollars("amount_usd", "Amount"),
  pool_usd: dollars("pool_usd", "Pool"),
};
const UNSHOWN = ["statement", "charge_code", "minutes"];

export default async function statementLines(view) {
  const { statement, party, path, to, tabs } = await openStatement(view, "lines");
  const asked = Object.fromEntries(FILTERS.map((name) => [name, view.query.get(name)]));
  const charges = [["", "Every charge"], ...statement.charges.map(({ charge }) => charge)];
  const fields = [
    select("charge", "charge", charges, { value: asked.charge }),
    FILTERS.slice(1).map((name) => input(name, name, { value: asked[name] })),
  ];
  const why = { name: "explain", show: (row) => link(to("why", askedOf(row)), "Why?") };
  const columns = (rows) => [
    why,
    ...columnsOf(rows)
      .filter(({ name }) => !UNSHOWN.includes(name) && !(party && name === "party"))
      .map(({ name }) => STYLED[name] ?? { name }),
  ];
  const lines = resultTable(view, `${path}/lines`, { filters: { party, ...asked }, columns });
  const filter = form(fields, "Filter", (values) => go(to("lines", values)), { inline: true });
  return [tabs, card(null, filter, lines.node)];
}
