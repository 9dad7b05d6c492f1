import { Problem } from "../parts/api.js";
import { card, go, h, hint, narrow } from "../parts/dom.js";
import { form, input, more, readSettings, row, textarea } from "../parts/form.js";
import { words } from "../parts/format.js";
import { caseField, noCase, solveFields, throughField } from "../parts/run-options.js";

const SCALES = ["load_scale", "fuel_scale", "wind_scale", "solar_scale"];
const EXAMPLE = '[{"name": "base"},\n {"name": "outage", "outages": {"resource": "G1"}}]';

export default async function startSweep(view) {
  const cases = await caseField(view);
  if (!cases) return noCase();
  async function start(values) {
    const sweep = await view.api.post("/sweeps", read(values));
    go(`/sweeps/${sweep.id}`);
  }
  const help = "A JSON list. Each scenario runs at every point of the grid.";
  const fields = [
    row(cases, throughField()),
    h("h2", {}, "Grid"),
    hint("List the values of any lever, such as 0.9, 1, 1.1. Every combination is run."),
    row(SCALES.map((name) => input(words(name), name))),
    input("Trading days", "date", { help: "As YYYY-MM-DD. Blank is the case's own." }),
    more("Named scenarios", textarea("Scenarios", "scenarios", { placeholder: EXAMPLE, help })),
    solveFields(),
  ];
  return narrow(card(null, form(fields, "Start", start)));
}

function read({ case_id, through, gap, time_limit_s, set, scenarios, ...axes }) {
  // What is no number goes as it was typed, for the gateway to name.
  const value = (text) => (Number.isFinite(Number(text)) ? Number(text) : text);
  const axis = ([name, text]) => [name, text.split(/[,;\s]+/).filter(Boolean).map(value)];
  const grid = Object.fromEntries(Object.entries(axes).map(axis));
  const request = { case_id, through, gap, time_limit_s, grid, set: readSettings(set) };
  try {
    return { ...request, scenarios: scenarios && JSON.parse(scenarios) };
  } catch (error) {
    throw new Problem(`The scenarios are not valid JSON: ${error.message}.`);
  }
}
