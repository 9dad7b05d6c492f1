import { card, facts, fill, link } from "../parts/dom.js";
import { action } from "../parts/form.js";
import { localTime } from "../parts/format.js";
import { warnings } from "../parts/notices.js";
import { isOperator } from "../parts/roles.js";
import { table } from "../parts/table.js";

export default function storedCase({ api, base, subject, actions, me }) {
  fill(
    actions,
    link(`/runs/new?case=${subject.id}`, "Start a run", "button primary"),
    link(`/sweeps/new?case=${subject.id}`, "Start a sweep", "button"),
    isOperator(me) && link(`/markets/new?case=${subject.id}`, "Open a market", "button"),
    action("Download", () => api.download("case.zip", `${base}/file`)),
  );
  const sizes = Object.entries(subject.rows).map(([name, rows]) => ({ table: name, rows }));
  const about = { "Trading day": subject.trading_day, Uploaded: localTime(subject.created_at) };
  const tables = card("Tables", table([{ name: "table" }, { name: "rows" }], sizes));
  tables.classList.add("narrow");
  return [card(null, facts(about)), warnings(subject.warnings), tables];
}
