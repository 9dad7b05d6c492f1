import { card, go, narrow } from "../parts/dom.js";
import { form, input, readSettings, row } from "../parts/form.js";
import { caseField, dayField, noCase, solveFields } from "../parts/run-options.js";

export default async function openMarket(view) {
  const cases = await caseField(view);
  if (!cases) return noCase();
  async function open({ set, ...request }) {
    const market = await view.api.post("/markets", { ...request, set: readSettings(set) });
    go(`/markets/${market.id}`);
  }
  const speed = { type: "number", min: 0, value: 0, help: "0 is stepped by hand, 1 is real time." };
  const start = { type: "datetime-local", help: "Blank is 09:00 the day before; at 1, now." };
  const keep = { type: "checkbox", checked: true, help: "They stand until SCs replace them." };
  const fields = [
    row(cases, dayField()),
    row(input("Clock speed", "speed", speed), input("Clock starts at", "start", start)),
    input("Keep the case's bids", "keep_bids", keep),
    solveFields(),
  ];
  return narrow(card(null, form(fields, "Open", open)));
}
