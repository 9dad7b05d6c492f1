import { card, columns, facts, hint, link } from "../parts/dom.js";
import { usd } from "../parts/format.js";
import { dollars, openStatement, SIGN } from "../parts/statement.js";
import { pagedTable, table } from "../parts/table.js";

export default async function statementTotals(view) {
  const { statement, party, to, tabs } = await openStatement(view, "totals");
  const { amount_usd, change_usd, since, period } = statement;
  const amounts = [dollars("amount_usd", "Amount"), since && dollars("change_usd", "Change")];
  const totals = (title, name, rows, where, ...others) => {
    const show = (row) => (row[name] ? link(where(row), row[name]) : "Net");
    const shown = [{ name, show, look: "prose" }, ...amounts, ...others];
    return card(title, pagedTable(shown, rows, { foot: { amount_usd, change_usd } }), hint(SIGN));
  };
  const about = facts({
    [amount_usd < 0 ? "Is paid" : "Owes"]: party && usd(Math.abs(amount_usd)),
    [`Since ${since}`]: party && since && link(to("changes"), usd(change_usd)),
    Issued: statement.issued,
    "Disputes close": statement.disputes_close ?? "It cannot be disputed",
    Reason: statement.reason,
  });
  const byCharge = ({ charge }) => to("lines", { charge });
  const byParty = (row) => to("totals", { party: row.party });
  const { items } = await view.api.get("/statements", { period, party });
  const show = ({ version }) => link(to("totals", { version }), version);
  const history = [{ name: "version", show }, { name: "issued" }, party && amounts[0]];
  return [
    tabs,
    card(null, about),
    columns(
      !party && totals("By party", "party", statement.parties, byParty),
      totals("By charge", "charge", statement.charges, byCharge, { name: "rule", look: "spare" }),
      party && card("Versions", table(history, items)),
    ),
  ];
}
