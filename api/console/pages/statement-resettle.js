import { card, hint, narrow } from "../parts/dom.js";
import { form, input, row } from "../parts/form.js";
import { publish } from "../parts/publication.js";
import { openStatement } from "../parts/statement.js";

export default async function statementResettle(view) {
  const { statement, tabs } = await openStatement(view, "resettle");
  const file = (label, name) => input(label, name, { type: "file", accept: ".csv,.xlsx" });
  const fields = [
    hint("The whole day is settled again, for every party, and published as its next version."),
    file("Corrected meters", "meters"),
    file("Corrected prices", "prices"),
    input("Reason", "reason"),
    row(
      input("Disputes", "dispute", { help: "Approved ones that this settles, as D-1 D-2." }),
      input("Version", "version", { placeholder: "The next" }),
      input("Issued", "on", { type: "date", help: "By default, the version's own date." }),
    ),
  ];
  function resettle({ dispute = "", ...values }) {
    const body = new FormData();
    Object.entries({ day: statement.period, ...values }).forEach((pair) => body.append(...pair));
    dispute.match(/[^\s,]+/g)?.forEach((id) => body.append("dispute", id));
    return publish(view, "/statements/resettlements", body);
  }
  return [tabs, narrow(card(null, form(fields, "Resettle and publish", resettle)))];
}
