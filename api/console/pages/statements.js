import { address, card, go, link } from "../parts/dom.js";
import { form, input } from "../parts/form.js";
import { dollars, statementAddress } from "../parts/statement.js";
import { listTable } from "../parts/table.js";

export default async function statements(view) {
  const { me, query } = view;
  const [party, period] = [me.sc ?? query.get("party"), query.get("period")];
  const open = (row) => statementAddress({ period: row.period, version: row.version, party });
  const columns = [
    { name: "period", show: (row) => link(open(row), row.period) },
    { name: "version" },
    ...(party ? [dollars("amount_usd", "Amount"), dollars("change_usd", "To bill")] : []),
    { name: "issued" },
    { name: "disputes_close" },
    !me.sc && { name: "reason" },
  ];
  const fields = [
    input("Period", "period", { value: period, placeholder: "Every period" }),
    !me.sc && input("Party", "party", { value: party, placeholder: "Every party" }),
  ];
  const show = (values) => go(address("/statements", values));
  const none = period ? `${period} has no statement.` : "No statement has been published yet.";
  const list = await listTable(view, "/statements", columns, { none, query: { party, period } });
  return card(null, form(fields, "Show", show, { inline: true }), list.node);
}
