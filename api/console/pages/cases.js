import { Problem } from "../parts/api.js";
import { card, go, link } from "../parts/dom.js";
import { form, input } from "../parts/form.js";
import { localTime, number, shortId } from "../parts/format.js";
import { listTable } from "../parts/table.js";

const size = (name) => ({ name, look: "figure", show: ({ rows }) => number(rows[name] ?? 0) });
const COLUMNS = [
  { name: "name", show: ({ id, name }) => link(`/cases/${id}`, name) },
  { name: "trading_day" },
  size("buses"),
  size("resources"),
  { name: "warned", label: "Warnings", look: "figure", show: (row) => row.warnings.length },
  { name: "created_at", label: "Uploaded", show: (row) => localTime(row.created_at) },
  { name: "id", show: ({ id }) => shortId(id) },
];

export default async function cases(view) {
  async function upload({ file }) {
    // A browser will not read a file that was mended after it was chosen.
    await file.slice(0, 1).arrayBuffer().catch(() => {
      throw new Problem("The file has changed since you chose it. Choose it again.");
    });
    const body = new FormData();
    body.append("file", file);
    const { id } = await view.api.post("/cases", body);
    if (!view.signal.aborted) go(`/cases/${id}`);
  }
  const field = input("Case file", "file", {
    type: "file",
    required: true,
    accept: ".zip,.xlsx,.m,.json",
    help: "A zip of a case's folder, an .xlsx workbook, a MATPOWER .m or a PGLib-UC .json.",
  });
  const list = await listTable(view, "/cases", COLUMNS, { none: "No case has been uploaded yet." });
  const uploading = card("Upload a case", form(field, "Check and upload", upload));
  return [uploading, card("Stored cases", list.node)];
}
