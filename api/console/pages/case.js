import { card, facts, fill, link } from "../parts/dom.js";
import { action } from "../parts/form.js";
import { localTime, number } from "../parts/format.js";
import { warnings } from "../parts/notices.js";
import { isOperator } from "../parts/roles.js";

export default function storedCase({ api, base, subject, actions, me }) {
  fill(
    actions,
    link(`/runs/new?case=${subject.id}`, "Start a run", "button primary"),
    link(`/sweeps/new?case=${subject.id}`, "Start a sweep", "button"),
    isOperator(me) && link(`/markets/new?case=${subject.id}`, "Open a market", "button"),
    action("Download", () => api.download("case.zip", `${base}/file`)),
  );
  const sizes = Object.entries(subject.rows).map(([name, rows]) => [name, number(rows)]);
  const about = { "Trading day": subject.trading_day, Uploaded: localTime(subject.created_at) };
  const tables = card("Rows in each table", facts(Object.fromEntries(sizes)));
  tables.classList.add("sizes");
  return [card(null, facts(about)), warnings(subject.warnings), tables];
}
