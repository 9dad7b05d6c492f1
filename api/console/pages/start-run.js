import { card, go, narrow } from "../parts/dom.js";
import { form, input, readSettings, row } from "../parts/form.js";
import { isOperator } from "../parts/roles.js";
import { caseField, dayField, noCase, solveFields, throughField } from "../parts/run-options.js";

export default async function startRun(view) {
  const cases = await caseField(view);
  if (!cases) return noCase();
  async function start({ set, ...request }) {
    const run = await view.api.post("/runs", { ...request, set: readSettings(set) });
    go(`/runs/${run.id}`);
  }
  const help = "Every SC then sees its prices, and its own awards and statement.";
  const publish = input("Publish to SCs", "publish", { type: "checkbox", checked: true, help });
  const fields = [cases, row(throughField(), dayField()), isOperator(view.me) && publish];
  return narrow(card(null, form([fields, solveFields()], "Start", start)));
}
