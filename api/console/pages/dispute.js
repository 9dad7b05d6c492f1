import { card, facts, go, h, link, narrow } from "../parts/dom.js";
import { bookDate, form, input, row, select, textarea } from "../parts/form.js";
import { usd } from "../parts/format.js";
import { isOperator } from "../parts/roles.js";
import { addressOfKey } from "../parts/statement.js";

const OUTCOMES = [
  ["approved", "Approve"],
  ["denied", "Deny"],
  ["complex", "Declare it complex"],
];

export default function dispute({ api, base, me, subject: filed }) {
  const { party, statement, recurrence } = filed;
  const linked = (key) => link(addressOfKey(key, party) ?? `/invoices/${key}`, key);
  const listed = (keys) => keys.length > 0 && keys.map((key, n) => [n > 0 && ", ", linked(key)]);
  const awards = Object.entries(filed.awards_usd).map(([of, amount]) => `${usd(amount)} for ${of}`);
  const about = facts({
    Party: party,
    Against: linked(statement),
    Item: filed.item,
    Resource: filed.resource,
    Hour: filed.hour,
    Claim: filed.claim_usd != null && usd(filed.claim_usd),
    Filed: filed.filed,
    [filed.decided ? "Decided" : "Decide by"]: filed.decided ?? filed.decide_by,
    Award: awards.join(", "),
    Recurrence: recurrence?.status,
    Covers: listed(filed.covers),
    "Settled in": listed(filed.settled_in),
  });
  const texts = { Reason: filed.reason, Evidence: filed.evidence, Decision: filed.decision_reason };
  const said = ([title, text]) =>
    !!text && h("div", {}, h("h3", {}, title), h("p", { class: "sentence" }, text));

  async function decide({ award_usd, ...request }) {
    const awards_usd = award_usd ? { [statement.split("/")[0]]: award_usd } : {};
    await api.post(`${base}/decision`, { ...request, awards_usd });
    go(base);
  }
  const help = "Only what no corrected meter or price will pay.";
  const award = input("Award, $", "award_usd", { type: "number", help });
  const fields = [
    row(select("Outcome", "outcome", OUTCOMES), award),
    textarea("Reason", "reason", { wrap: "soft" }),
    row(bookDate()),
  ];
  const mayDecide = isOperator(me) && ["open", "complex"].includes(filed.status);
  return [
    narrow(card(null, about, Object.entries(texts).map(said))),
    mayDecide && narrow(card("Decide", form(fields, "Record the decision", decide))),
  ];
}
