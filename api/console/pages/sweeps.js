import { card, fill, link } from "../parts/dom.js";
import { localTime } from "../parts/format.js";
import { badge } from "../parts/notices.js";
import { idColumn, listTable } from "../parts/table.js";

const counted = (name) => ({ name, look: "figure", show: ({ counts }) => counts[name] });
const COLUMNS = [
  idColumn("Sweep", "sweeps"),
  { name: "status", show: (sweep) => badge(sweep.status) },
  { name: "scenarios" },
  counted("succeeded"),
  counted("failed"),
  { name: "created_at", label: "Queued", show: (sweep) => localTime(sweep.created_at) },
  idColumn("Case", "cases", "case_id"),
];

export default async function sweeps(view) {
  fill(view.actions, link("/sweeps/new", "Start a sweep", "button primary"));
  const none = "No sweep has been started yet. A sweep runs variations of one case side by side.";
  return card(null, (await listTable(view, "/sweeps", COLUMNS, { none })).node);
}
