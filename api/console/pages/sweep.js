import { card, facts, fill, h, link } from "../parts/dom.js";
import { action } from "../parts/form.js";
import { localTime, shortId } from "../parts/format.js";
import { badge, progress } from "../parts/notices.js";
import { follow, hasEnded } from "../parts/poll.js";
import { mayChange } from "../parts/roles.js";
import { columnsOf, resultTable } from "../parts/table.js";

const SHOWN = {
  scenario: (row) => link(`/runs/${row.run_id}`, row.scenario),
  status: (row) => badge(row.status),
};
const UNITS = { usd: "$", mwh: "MWh", price: "$/MWh" };

export default async function sweepOverview(view) {
  const { api, base, me } = view;
  const place = h("div");
  const comparison = resultTable(view, `${base}/comparison`, { columns });
  const cancel = action("Cancel the sweep", () => api.post(`${base}/cancel`).then(refresh), {
    ask: "Cancel this sweep? The scenarios that have ended are kept.",
  });
  const resume = action("Resume", () => api.post(`${base}/resume`).then(refresh));
  const report = link(`${base}/report`, "Open the report", "button primary");
  fill(view.actions, cancel, resume, report);

  function draw(sweep) {
    const { queued, running, ...ended } = sweep.counts;
    const done = sweep.scenarios - queued - running;
    view.retitle(sweep);
    cancel.hidden = hasEnded(sweep) || !mayChange(me, sweep);
    resume.hidden = !(ended.failed + ended.cancelled) || !mayChange(me, sweep);
    report.hidden = !hasEnded(sweep) || !ended.succeeded;
    const bar = progress(`${done} of ${sweep.scenarios} have ended`, done, sweep.scenarios);
    const about = facts({
      Case: link(`/cases/${sweep.case_id}`, shortId(sweep.case_id)),
      Started: localTime(sweep.created_at),
      ...Object.fromEntries(Object.entries(sweep.counts).filter(([, many]) => many)),
    });
    fill(place, card(null, !hasEnded(sweep) && bar, about));
    comparison.refresh();
  }
  const read = () => api.get(base);
  const { trouble, refresh } = await follow(view, { read, draw, until: hasEnded });
  return [trouble, place, card("Scenarios", comparison.node)];
}

// A scale that no scenario moves is left out.
function columns(rows) {
  const isIdle = (name) => name.endsWith("_scale") && rows.every((row) => row[name] === 1);
  return columnsOf(rows)
    .filter(({ name }) => name !== "run_id" && !isIdle(name))
    .map(({ name }) => ({ name, unit: UNITS[name.split("_").pop()], show: SHOWN[name] }));
}
