import { card, go, hint, narrow } from "../parts/dom.js";
import { bookDate, form, input, row, select, textarea } from "../parts/form.js";
import { openStatement } from "../parts/statement.js";

export default async function statementDispute(view) {
  const { statement, party, tabs } = await openStatement(view, "dispute");
  const { period, version, charges, disputable, disputes_close } = statement;
  const items = [...new Set(charges.map(({ charge }) => charge)), ["meter", "Meter data"]];
  const what = disputable === "all" ? "all but estimated meter data" : "changed and new amounts";
  const fields = [
    hint(`Through ${disputes_close}, ${what} may be disputed. Payment stays due meanwhile.`),
    row(
      select("Item", "item", items),
      input("Resource", "resource", { placeholder: "Any" }),
      input("Hour", "hour", { type: "number", step: 1, min: 1, max: 25, placeholder: "Any" }),
    ),
    textarea("Reason", "reason", { required: true, wrap: "soft" }),
    textarea("Evidence", "evidence", { wrap: "soft" }),
    row(input("Claim, $", "claim_usd", { type: "number" }), !view.me.sc && bookDate()),
  ];
  async function file(values) {
    const request = { ...values, party, statement: `${period}/${version}` };
    go(`/disputes/${(await view.api.post("/disputes", request)).id}`);
  }
  return [tabs, narrow(card(null, form(fields, "File the dispute", file)))];
}
