import { card, h } from "../parts/dom.js";
import { action, form, input, row, select } from "../parts/form.js";
import { localTime } from "../parts/format.js";
import { badge, notice } from "../parts/notices.js";
import { listTable } from "../parts/table.js";

const ROLES = [
  ["analyst", "Analyst"],
  ["operator", "Operator"],
  ["sc", "Scheduling Coordinator"],
  ["admin", "Admin"],
];

export default async function keys(view) {
  const { api, me } = view;
  const revoke = ({ id, name }) =>
    action("Revoke", () => api.delete(`/keys/${id}`).then(list.refresh), {
      ask: `Revoke the key "${name}"? It stops working at once, and for good.`,
    });
  const list = await listTable(view, "/keys", [
    { name: "name", show: ({ id, name }) => [name, id === me.id && h("small", {}, " (yours)")] },
    { name: "role" },
    { name: "sc", label: "SC" },
    { name: "status", show: (key) => badge(key.revoked_at ? "revoked" : "active") },
    { name: "created_at", label: "Made", show: (key) => localTime(key.created_at) },
    { name: "action", show: (key) => !key.revoked_at && revoke(key) },
  ]);

  async function make({ sc, ...request }) {
    const { key } = await api.post("/keys", request.role === "sc" ? { ...request, sc } : request);
    list.refresh();
    const secret = h("code", { class: "secret" }, key);
    return notice("good", h("strong", {}, "Copy the key now. It is shown only this once."), secret);
  }
  const sc = input("SC", "sc", { help: "As cases name it." });
  sc.hidden = true;
  const onchange = ({ target }) => (sc.hidden = target.value !== "sc");
  const name = input("Name", "name", { help: "Whose it is, or what it is for." });
  const fields = row(select("Role", "role", ROLES, { onchange }), name, sc);
  return [card("Make a key", form(fields, "Make the key", make)), card("All keys", list.node)];
}
