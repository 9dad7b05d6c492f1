import { card } from "../parts/dom.js";
import { marketTime } from "../parts/format.js";
import { badge } from "../parts/notices.js";
import { listTable } from "../parts/table.js";

const time = (name, label) => ({ name, label, show: (step) => marketTime(step[name], 19) });
const COLUMNS = [
  { name: "number", label: "No." },
  { name: "name", label: "Step" },
  { name: "status", show: (step) => badge(step.status) },
  time("due_at", "Due"),
  time("deadline", "Deadline"),
  time("finished_at", "Finished"),
  { name: "late_s", label: "Late", unit: "s" },
  { name: "position", label: "Last input read" },
];

export default async function marketSteps(view) {
  return card(null, (await listTable(view, `${view.base}/steps`, COLUMNS)).node);
}
