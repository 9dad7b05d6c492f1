import { card, fill, link } from "../parts/dom.js";
import { marketTime } from "../parts/format.js";
import { openWindows, stage } from "../parts/market.js";
import { badge } from "../parts/notices.js";
import { isOperator } from "../parts/roles.js";
import { idColumn, listTable } from "../parts/table.js";

const COLUMNS = [
  idColumn("Market", "markets"),
  { name: "status", show: (market) => badge(market.status) },
  { name: "trading_day" },
  { name: "stage", show: stage },
  { name: "now", label: "Market time", show: (market) => marketTime(market.now) },
  { name: "bidding", show: openWindows },
];

export default async function markets(view) {
  const open = link("/markets/new", "Open a market", "button primary");
  fill(view.actions, isOperator(view.me) && open);
  const none = "No market has been opened yet.";
  return card(null, (await listTable(view, "/markets", COLUMNS, { none })).node);
}
