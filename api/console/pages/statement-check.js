import { address, card, h, hint } from "../parts/dom.js";
import { form, input } from "../parts/form.js";
import { count, usd } from "../parts/format.js";
import { notice } from "../parts/notices.js";
import { dollars, lineName, openStatement } from "../parts/statement.js";
import { pagedTable } from "../parts/table.js";

export default async function statementCheck(view) {
  const { party, path, tabs } = await openStatement(view, "check");
  const columns = [
    { name: "line", show: (row) => lineName(row, !party), look: "prose" },
    { name: "finding" },
    { name: "row" },
    dollars("difference_usd", "Difference"),
    dollars("file_amount_usd", "File"),
    dollars("reference_amount_usd", "Published"),
    ...["quantity", "price"].flatMap((name) => [
      { name: `file_${name}` },
      { name: `reference_${name}`, label: `Published ${name}` },
    ]),
  ];
  async function check({ file }) {
    const body = new FormData();
    body.append("file", file);
    const found = await view.api.post(address(`${path}/check`, { party }), body);
    if (found.agrees) return notice("good", `Each of its ${count(found.lines, "line")} agrees.`);
    const many = count(Object.values(found.counts).reduce((a, b) => a + b), "difference");
    const [ours, theirs] = [usd(found.file_usd), usd(found.reference_usd)];
    const said = `${many}. The file comes to ${ours}, and the statement to ${theirs}.`;
    const rows = pagedTable(columns, found.differences);
    return h("div", { class: "stack" }, notice("warn", said), rows);
  }
  const file = input("Lines", "file", { type: "file", accept: ".csv,.xlsx", required: true });
  const what = "Your own run's statement_lines.csv, or a copy that you were sent.";
  return [tabs, card(null, form([hint(what), file], "Check", check))];
}
