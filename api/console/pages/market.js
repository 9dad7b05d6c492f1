import { card, columns, facts, fill, h, hint, link } from "../parts/dom.js";
import { action, form, input } from "../parts/form.js";
import { marketTime, number } from "../parts/format.js";
import { openWindows, publications, stage } from "../parts/market.js";
import { problem, warnings } from "../parts/notices.js";
import { follow } from "../parts/poll.js";
import { prices } from "../parts/prices.js";
import { isOperator } from "../parts/roles.js";
import { solves } from "../parts/summary.js";

const isOver = ({ status }) => ["settled", "abandoned"].includes(status);

export default async function marketOverview(view) {
  const { api, base, me } = view;
  const [now, timetable, summary] = [1, 2, 3].map(() => h("div", { class: "stack" }));
  const chart = prices(view);
  const controls = isOperator(me) ? clockControls(view, () => refresh()) : null;
  let published;

  function draw(market) {
    view.retitle(market);
    controls?.show(market);
    fill(now, !!market.error && problem({ message: market.error }), card(null, clock(market)));
    fill(timetable, times(market));
    fill(summary, market.summary && [warnings(market.summary.warnings), solves(market.summary)]);
    if (published !== publications(market)) chart.refresh();
    published = publications(market);
  }
  const read = () => api.get(base);
  const { trouble, refresh } = await follow(view, { read, draw, until: isOver });
  if (me.sc) fill(view.actions, link(`${base}/bids`, "Your bids", "button primary"));
  const side = h("div", { class: "stack" }, controls?.node, card("Timetable", timetable), summary);
  return [trouble, now, columns(chart.node, side)];
}

function clock(market) {
  const waiting = market.steps_due - market.steps_done;
  return facts({
    "Market time": h("time", { class: "clock" }, marketTime(market.now, 19)),
    Stage: stage(market),
    Bidding: openWindows(market),
    Clock: !isOver(market) && (market.speed ? `${market.speed} × real time` : "Stepped"),
    Steps: `${number(market.steps_done)} done${waiting > 0 ? `, ${number(waiting)} due` : ""}`,
  });
}

function times(market) {
  const moments = facts({
    "Next event": marketTime(market.next_event, 19),
    "Day-ahead closes": marketTime(market.day_ahead_closes_at),
    "Day-ahead publishes": marketTime(market.day_ahead_publishes_at),
    "The day ends": marketTime(market.ends_at),
    Settlement: marketTime(market.settles_at),
  });
  const offset = market.now.match(/[+-][\d:]+$/) ?? "";
  return [moments, hint(`Times are the market's own, now UTC${offset}.`)];
}

function clockControls({ api, base, actions, subject }, refresh) {
  const post = (route, body) => api.post(`${base}/${route}`, body).then(refresh);
  const set = (values) => post("clock", values);
  const next = action("Go to the next event", () => set({ to: "next_event" }));
  const retry = action("Retry the step", () => post("retry"));
  const settle = action("Settle now", () => post("settle"));
  const abandon = action("Abandon", () => post("abandon"), {
    ask: "Abandon this day? It ends for good, unsettled.",
  });
  fill(actions, retry, next, settle, abandon);
  const to = input("Move the clock to", "to", { type: "datetime-local", required: true });
  const figure = { type: "number", min: 0, required: true, value: subject.speed };
  const speed = input("Speed (0 stops it)", "speed", figure);
  const inline = { inline: true };
  const node = card("Clock", form(to, "Move", set, inline), form(speed, "Set", set, inline));

  function show(market) {
    node.hidden = abandon.hidden = isOver(market);
    next.hidden = !market.next_event;
    retry.hidden = market.status !== "failed";
    settle.hidden = stage(market) !== "Waiting for meters";
  }
  return { node, show };
}
