import { card, link } from "../parts/dom.js";
import { badge } from "../parts/notices.js";
import { dollars } from "../parts/statement.js";
import { listTable } from "../parts/table.js";

export default async function disputes(view) {
  const columns = [
    { name: "id", label: "Dispute", show: ({ id }) => link(`/disputes/${id}`, id) },
    { name: "status", show: ({ status, overdue }) => badge(overdue ? "overdue" : status) },
    !view.me.sc && { name: "party" },
    { name: "statement" },
    { name: "item" },
    dollars("claim_usd", "Claim"),
    { name: "filed" },
    { name: "decide_by" },
  ];
  const none = "There are no disputes. One is filed from a party's statement.";
  return card(null, (await listTable(view, "/disputes", columns, { none })).node);
}
