// Every page of the console. The first route that fits is shown.
//
// A route of one part is in the menu. One that begins /KIND/:id is a tab of that run, sweep or
// market. `file` is under pages/, and its default export takes a view (main.js) and returns nodes.
// `roles` only hides what the gateway would refuse: the gateway alone decides what a key may do.

import { EVERYONE, OPERATORS, STAFF } from "./parts/roles.js";

export const PAGES = [
  ["/cases", "Cases", STAFF, "cases"],
  ["/cases/:id", "Case", STAFF, "case"],
  ["/runs", "Runs", EVERYONE, "runs"],
  ["/runs/new", "Start a run", STAFF, "start-run"],
  ["/runs/:id", "Overview", EVERYONE, "run"],
  ["/runs/:id/report", "Report", EVERYONE, "report"],
  ["/runs/:id/tables", "Tables", EVERYONE, "tables"],
  ["/runs/:id/statement", "Statement", EVERYONE, "statement"],
  ["/runs/:id/explain", "Explain", EVERYONE, "explain"],
  ["/sweeps", "Sweeps", STAFF, "sweeps"],
  ["/sweeps/new", "Start a sweep", STAFF, "start-sweep"],
  ["/sweeps/:id", "Comparison", STAFF, "sweep"],
  ["/sweeps/:id/report", "Report", STAFF, "report"],
  ["/markets", "Live markets", EVERYONE, "markets"],
  ["/markets/new", "Open a market", OPERATORS, "open-market"],
  ["/markets/:id", "Overview", EVERYONE, "market"],
  ["/markets/:id/bids", "Bids", ["sc"], "bids"],
  ["/markets/:id/log", "Log", EVERYONE, "market-log"],
  ["/markets/:id/steps", "Steps", STAFF, "market-steps"],
  ["/markets/:id/tables", "Tables", EVERYONE, "tables"],
  ["/markets/:id/statement", "Statement", EVERYONE, "statement"],
  ["/statements", "Statements", EVERYONE, "statements"],
  ["/statements/totals", "Statement", EVERYONE, "statement-totals"],
  ["/statements/lines", "Lines", EVERYONE, "statement-lines"],
  ["/statements/why", "Explain", EVERYONE, "statement-why"],
  ["/statements/changes", "Changes", EVERYONE, "statement-changes"],
  ["/statements/check", "Check a file", EVERYONE, "statement-check"],
  ["/statements/dispute", "Dispute", [...OPERATORS, "sc"], "statement-dispute"],
  ["/statements/resettle", "Resettle", OPERATORS, "statement-resettle"],
  ["/invoices", "Invoices", EVERYONE, "invoices"],
  ["/invoices/:id", "Invoice", EVERYONE, "invoice"],
  ["/disputes", "Disputes", EVERYONE, "disputes"],
  ["/disputes/:id", "Dispute", EVERYONE, "dispute"],
  ["/books", "Books", STAFF, "books"],
  ["/keys", "Keys", ["admin"], "keys"],
].map(([route, title, roles, file]) => ({ route, title, roles, file }));

// The heading of what /v1/KIND/:id answers.
export const HEADINGS = {
  cases: (stored) => stored.name,
  runs: (run) => `Run of ${run.trading_day}`,
  sweeps: (sweep) => `Sweep of ${sweep.scenarios} scenario${sweep.scenarios === 1 ? "" : "s"}`,
  markets: (market) => `Market of ${market.trading_day}`,
  invoices: ({ amount_usd, party }) => `${amount_usd < 0 ? "Payment advice" : "Invoice"}: ${party}`,
  disputes: (dispute) => `Dispute ${dispute.id}`,
};
