// Figures and times as text.

const ACRONYMS = /\b(crr|ferc|gmc|id|ifm|lmp|mw|mwh|nerc|rmr|rt|ruc|sc|usd)\b/g;
const formats = new Map();

export function number(value, decimals = 0) {
  if (!formats.has(decimals)) {
    const digits = { minimumFractionDigits: decimals, maximumFractionDigits: decimals };
    formats.set(decimals, new Intl.NumberFormat("en-US", { ...digits, signDisplay: "negative" }));
  }
  return formats.get(decimals).format(value);
}

export const usd = (value) => `${value < 0 ? "-" : ""}$${number(Math.abs(value), 2)}`;
export const count = (many, noun) => `${number(many)} ${noun}${many === 1 ? "" : "s"}`;
export const shortId = (id) => id.slice(-8);

export function words(name) {
  const capitals = (acronym) => acronym.toUpperCase().replace("MWH", "MWh");
  return name.replaceAll("_", " ").replace(ACRONYMS, capitals);
}

// A market's time is shown as it was given, in the market's zone and not the browser's.
export const marketTime = (iso, end = 16) => iso?.slice(0, end).replace("T", " ");

// Swedish has ISO dates and a 24-hour clock.
export const localTime = (iso) => iso && new Date(iso).toLocaleString("sv-SE");

export function duration(from, to) {
  if (!from || !to) return null;
  const seconds = (new Date(to) - new Date(from)) / 1000;
  return seconds < 120 ? `${number(seconds, 1)} s` : `${number(seconds / 60, 1)} min`;
}
