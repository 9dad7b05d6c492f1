// Invoices and payment advices. An operator issues the week's, and clears them.

import { address, card, columns, go, hint, link } from "../parts/dom.js";
import { bookDate, form, input, select } from "../parts/form.js";
import { count, usd } from "../parts/format.js";
import { badge, notice } from "../parts/notices.js";
import { isOperator } from "../parts/roles.js";
import { dollars, SIGN } from "../parts/statement.js";
import { listTable } from "../parts/table.js";

export default async function invoices(view) {
  const { api, me } = view;
  const query = { party: view.query.get("party"), open: view.query.get("open") };
  const shown = [
    { name: "number", show: ({ number }) => link(`/invoices/${number}`, number) },
    !me.sc && { name: "party" },
    dollars("open_usd", "Still to pay"),
    { name: "due" },
    dollars("amount_usd", "Amount"),
    { name: "status", show: ({ open_usd }) => badge(open_usd ? "due" : "settled") },
  ];
  const none = query.open || query.party ? "No invoice matches." : "None has been issued yet.";
  const list = await listTable(view, "/invoices", shown, { none, query });
  const fields = [
    select("Which", "open", [["", "All"], ["true", "Still to pay"]], { value: query.open }),
    !me.sc && input("Party", "party", { value: query.party, placeholder: "Every party" }),
  ];
  const show = (values) => go(address("/invoices", values));
  const filter = form(fields, "Show", show, { inline: true });

  async function issue(request) {
    const { invoices: issued } = await api.post("/invoices", request);
    list.refresh();
    if (!issued.length) return notice("warn", `There is nothing to invoice on ${request.on}.`);
    return notice("good", `The run has ${count(issued.length, "invoice")}, due ${issued[0].due}.`);
  }
  async function clear(request) {
    if (!confirm("Clear the runs that are due? Whoever has not paid is in default.")) return;
    const { runs } = await api.post("/payments/clearings", request);
    list.refresh();
    return runs.length ? runs.map(cleared) : notice("warn", `No run is due on ${request.on}.`);
  }
  const step = (title, label, act) =>
    card(title, form(bookDate(`${label} on`), label, act, { inline: true }));
  const steps = [step("The week's run", "Issue", issue), step("Pay the creditors", "Clear", clear)];
  return [isOperator(me) && columns(steps), card(null, filter, list.node, hint(SIGN))];
}

function cleared({ run, collected_usd, paid_out_usd, defaults }) {
  const unpaid = defaults.map((each) => ` ${each.party} defaults on ${usd(each.amount_usd)}.`);
  const moved = `${run}: ${usd(collected_usd)} came in, and ${usd(paid_out_usd)} went out.`;
  return notice(unpaid.length ? "warn" : "good", moved + unpaid.join(""));
}
