import { connect, Problem, session } from "../parts/api.js";
import { card, h } from "../parts/dom.js";
import { form, input } from "../parts/form.js";
import { notice } from "../parts/notices.js";

export default function signIn(onSignedIn, reason) {
  async function check(values) {
    const key = values.key?.trim();
    if (!key || /[^ -~]/.test(key)) throw new Problem("That is not a key. Copy it again, whole.");
    await connect(null, null, key).get("/keys/me");
    session.key = key;
    onSignedIn();
  }
  const help = "An admin makes keys. The first is printed when the service first starts.";
  const field = input("Key", "key", { type: "password", required: true, help });
  return h(
    "main",
    { class: "sign-in stack" },
    h("h1", { class: "brand" }, h("img", { src: "icon.svg", alt: "" }), "Gridclear"),
    reason && notice("warn", reason),
    card(null, form(field, "Sign in", check)),
  );
}
