// The summary of a run or of a settled market.

import { card, hint } from "./dom.js";
import { usd } from "./format.js";
import { table } from "./table.js";

const COLUMNS = [
  { name: "market", show: (row) => row.market.toUpperCase() },
  { name: "objective_usd", label: "Objective", unit: "$" },
  { name: "gap", unit: "%" },
  { name: "solves" },
  { name: "seconds" },
];

export function solves({ markets = {}, trial_balance_usd: balance }) {
  const row = ([market, solve]) => ({ ...solve, market, gap: solve.gap && 100 * solve.gap });
  const books = balance != null && hint(`The trial balance is ${usd(balance)}.`);
  return card("Solves", table(COLUMNS, Object.entries(markets).map(row)), books);
}
