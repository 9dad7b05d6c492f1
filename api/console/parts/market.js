// Where a live market's day has got to.

import { marketTime } from "./format.js";

export function stage(market) {
  const isPast = (time) => new Date(market.now) >= new Date(time);
  if (market.status === "failed") return "Waiting for the operator";
  if (market.status !== "open") return market.status === "settled" ? "Settled" : "Abandoned";
  if (market.day_ahead_open) return "Day-ahead bidding";
  if (!isPast(market.day_ahead_closes_at)) return "Before bidding";
  if (!isPast(market.day_ahead_publishes_at) || !market.steps_done) return "Day-ahead clearing";
  if (isPast(market.ends_at)) return isPast(market.settles_at) ? "Settling" : "Waiting for meters";
  return marketTime(market.now, 10) < market.trading_day && market.real_time_open.length
    ? "Real-time bidding"
    : "Real time";
}

export function openWindows({ day_ahead_open, day_ahead_closes_at, real_time_open: hours }) {
  if (day_ahead_open) return `Day-ahead, until ${marketTime(day_ahead_closes_at)}`;
  if (hours.length > 1) return `Real time, hours ${hours[0]} to ${hours.at(-1)}`;
  return hours.length ? `Real time, hour ${hours[0]}` : "Closed";
}

// It changes whenever more rows may have been published.
export const publications = (market) => `${market.steps_done} ${stage(market)}`;
