// Pages are built from nodes and never from markup, so users' text stays text.

const SVG = "http://www.w3.org/2000/svg";

export const h = (tag, ...rest) => dress(document.createElement(tag), ...rest);
export const svg = (tag, ...rest) => dress(document.createElementNS(SVG, tag), ...rest);

function dress(node, attributes = {}, ...children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) node.addEventListener(name.slice(2), value);
    else if (isShown(value)) node.setAttribute(name, value === true ? "" : value);
  }
  return fill(node, children);
}

// Children may be nested in lists. Null, undefined and false are left out.
export function fill(node, ...children) {
  node.replaceChildren(...children.flat(Infinity).filter(isShown));
  return node;
}

const isShown = (value) => value != null && value !== false;

// A path with its query, less the blank values.
export function address(path, query = {}) {
  const given = Object.entries(query).filter(([, value]) => value != null && value !== "");
  return given.length ? `${path}?${new URLSearchParams(given)}` : path;
}

export const link = (to, text, kind) => h("a", { href: `#${to}`, class: kind }, text);
export const button = (text, onclick) => h("button", { type: "button", onclick }, text);

export function go(to) {
  if (location.hash === `#${to}`) dispatchEvent(new HashChangeEvent("hashchange"));
  else location.hash = to;
}

// Keeps a page's choices in its address, so that Back and a reload return to them.
export function remember(query) {
  history.replaceState(null, "", address(location.hash.split("?")[0], query));
}

export function card(title, ...children) {
  return h("section", { class: "card" }, title && h("h2", {}, title), children);
}

export const columns = (...children) => h("div", { class: "columns" }, children);
export const narrow = (...children) => h("div", { class: "narrow" }, children);
export const hint = (...text) => h("p", { class: "hint" }, text);

// Names and values, less those that have no value.
export function facts(values) {
  const given = Object.entries(values).filter(([, value]) => isShown(value) && value !== "");
  const fact = ([name, value]) => h("div", {}, h("dt", {}, name), h("dd", {}, value));
  return h("dl", { class: "facts" }, given.map(fact));
}
