// What changed since the version before, and why.

import { card, columns, h, hint, link } from "../parts/dom.js";
import { empty } from "../parts/notices.js";
import { askedOf, dollars, lineName, openStatement } from "../parts/statement.js";
import { pagedTable, resultTable, table } from "../parts/table.js";

const CHANGE = dollars("change_usd", "Change");
const EFFECTS = [
  CHANGE,
  dollars("quantity_effect_usd", "From quantity"),
  dollars("price_effect_usd", "From price"),
];

export default async function statementChanges(view) {
  const { statement, party, path, to, tabs } = await openStatement(view, "changes");
  const { version, since, parties, causes, change_usd } = statement;
  const hasMoved = (row) => row.quantity_effect_usd || row.price_effect_usd;
  if (!parties.some(hasMoved) && !causes.length) {
    const none = since ? `No amount changed since ${since}.` : "This is the first version.";
    return [tabs, card(null, empty(none))];
  }
  const foot = { change_usd };
  const totals = (name, rows) => {
    const open = (row) => link(to("changes", { [name]: row[name] }), row[name]);
    const named = { name, look: "prose", show: (row) => (row[name] ? open(row) : "Net") };
    return card(`By ${name}`, pagedTable([named, ...EFFECTS], rows.filter(hasMoved), { foot }));
  };
  const cause = ({ meaning, disputes }) => [meaning ?? "Net", !!disputes && ` (${disputes})`];
  const byCause = table([{ name: "cause", show: cause, look: "prose" }, CHANGE], causes, { foot });

  // A line that has gone is explained by the version that had it.
  const had = (row) => (row.after_amount_usd == null ? since : version);
  const why = (row) => to("why", { ...askedOf(row), version: had(row) });
  const named = (row, name) => link(why(row), name);
  const line = (row) => [named(row, lineName(row, !party)), h("br"), h("small", {}, row.why)];
  const amounts = [dollars("before_amount_usd", since), dollars("after_amount_usd", version)];
  const shown = () => [{ name: "line", show: line, look: "prose" }, ...EFFECTS, ...amounts];
  const filters = { party, charge: view.query.get("charge") };
  const lines = card(
    "Changed lines",
    !!filters.charge && hint(`${filters.charge}. `, link(to("changes"), "Show all")),
    resultTable(view, `${path}/changes`, { filters, columns: shown }).node,
    hint("A line's change is its new quantity at the old price, and then the new price."),
  );
  if (filters.charge) setTimeout(() => lines.scrollIntoView({ block: "nearest" }));
  const first = party ? card(`Since ${since}, by cause`, byCause) : totals("party", parties);
  return [tabs, columns(first, totals("charge", statement.charges)), lines];
}
