import { card, fill, link } from "../parts/dom.js";
import { duration, localTime } from "../parts/format.js";
import { badge } from "../parts/notices.js";
import { isStaff } from "../parts/roles.js";
import { idColumn, listTable } from "../parts/table.js";

const COLUMNS = [
  idColumn("Run", "runs"),
  { name: "status", show: (run) => badge(run.status) },
  { name: "trading_day" },
  { name: "created_at", label: "Queued", show: (run) => localTime(run.created_at) },
  { name: "took", show: (run) => duration(run.started_at, run.finished_at) },
];
const FOR_STAFF = [
  { name: "through", show: (run) => run.summary?.through ?? run.request.through },
  { name: "published" },
];

export default async function runs(view) {
  if (!isStaff(view.me)) {
    const none = "The operator has published no run yet.";
    return card(null, (await listTable(view, "/runs", COLUMNS, { none })).node);
  }
  fill(view.actions, link("/runs/new", "Start a run", "button primary"));
  const { items } = await view.api.get("/cases", { limit: 200 });
  const names = new Map(items.map(({ id, name }) => [id, name]));
  const named = ({ request: { case_id: id } }) => link(`/cases/${id}`, names.get(id) ?? id);
  const columns = [...COLUMNS, { name: "case", show: named }, ...FOR_STAFF];
  const none = "No run has been started yet.";
  return card(null, (await listTable(view, "/runs", columns, { none })).node);
}
