import { card, go, link } from "../parts/dom.js";
import { form, input } from "../parts/form.js";
import { localTime, number, shortId } from "../parts/format.js";
import { listTable } from "../parts/table.js";

const size = (name) => ({ name, align: "figure", show: ({ rows }) => number(rows[name] ?? 0) });
const COLUMNS = [
  { name: "name", show: ({ id, name }) => link(`/cases/${id}`, name) },
  { name: "trading_day" },
  size("buses"),
  size("resources"),
  { name: "warned", label: "Warnings", align: "figure", show: (row) => row.warnings.length },
  { name: "created_at", label: "Uploaded", show: (row) => localTime(row.created_at) },
  { name: "id", show: ({ id }) => shortId(id) },
];

export default async function cases(view) {
  async function upload({ file }) {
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
  return [card("Upload a case", form(field, "Check and upload", upload)), card("Stored", list.node)];
}
