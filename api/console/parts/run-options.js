// The fields that runs, sweeps and live markets share.

import { link } from "./dom.js";
import { input, more, row, select, textarea } from "./form.js";
import { shortId } from "./format.js";
import { empty } from "./notices.js";

// Null if there is no case to choose.
export async function caseField({ api, query }) {
  const { items } = await api.get("/cases", { limit: 200 });
  const value = query.get("case");
  if (value && !items.some(({ id }) => id === value)) {
    items.push(await api.get(`/cases/${encodeURIComponent(value)}`));
  }
  const choice = ({ id, name, trading_day }) => [id, `${name} · ${trading_day} · ${shortId(id)}`];
  return items.length ? select("Case", "case_id", items.map(choice), { value }) : null;
}

export const noCase = () => empty("There is no case yet.", link("/cases", "Upload one"));

export const dayField = () =>
  input("Trading day", "day", { type: "date", help: "Blank is the case's own." });

export const throughField = () =>
  select("Run through", "through", [
    ["", "As far as its rules go"],
    ["ifm", "The IFM"],
    ["day-ahead", "The day-ahead market"],
    ["real-time", "Real time"],
  ]);

export const solveFields = () =>
  more(
    "Settings and solver",
    textarea("Settings", "set", {
      placeholder: "mitigation = false",
      help: "One on each line. They override the case's rules.",
    }),
    row(
      input("Optimality gap", "gap", { type: "number", min: 0, help: "0.01 is 1%." }),
      input("Time limit of a solve (s)", "time_limit_s", { type: "number", min: 0 }),
    ),
  );
