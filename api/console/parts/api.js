// The gateway's /v1 routes. The key is kept for this tab alone, and sent only as a header.

import { address, h } from "./dom.js";

const STORED_KEY = "gridclear.key";
const UNREACHABLE = "The gateway is not answering. Check that it is running.";

export const session = {
  get key() {
    return sessionStorage.getItem(STORED_KEY);
  },
  set key(secret) {
    if (secret) sessionStorage.setItem(STORED_KEY, secret);
    else sessionStorage.removeItem(STORED_KEY);
  },
};

// The gateway's problem details, or the console's own objection to a form.
export class Problem extends Error {
  constructor(detail, { status = 0, faults = [] } = {}) {
    super(detail);
    Object.assign(this, { status, faults });
  }
}

// Reads end when `signal` aborts. A change is never cut short.
export function connect(signal, onRevoked, key = session.key) {
  async function ask(method, path, query, body) {
    const headers = { Authorization: `Bearer ${key}` };
    if (body && !(body instanceof FormData)) {
      headers["Content-Type"] = "application/json";
      body = JSON.stringify(body);
    }
    const options = { method, headers, body, signal: method === "GET" ? signal : null };
    // Relative, so that a proxy may put the gateway under a path.
    const response = await fetch(address(`../v1${path}`, query), options).catch((error) => {
      throw signal?.aborted ? error : new Problem(UNREACHABLE);
    });
    if (response.ok) return response;
    if (response.status === 401 && !signal?.aborted) onRevoked?.();
    const { detail, faults } = await response.json().catch(() => ({}));
    const { status } = response;
    throw new Problem(detail ?? `The gateway answered with status ${status}.`, { status, faults });
  }

  const json = async (...request) => (await ask(...request)).json();
  return {
    get: (path, query) => json("GET", path, query),
    post: (path, body) => json("POST", path, {}, body),
    delete: (path, query) => json("DELETE", path, query),
    text: async (path) => (await ask("GET", path)).text(),
    download: async (name, path, query) => save(name, await (await ask("GET", path, query)).blob()),
    async table(path, query) {
      const response = await ask("GET", path, query);
      return { rows: await response.json(), total: Number(response.headers.get("X-Total-Count")) };
    },
  };
}

export function save(name, content) {
  // Not its own type: opened as a page, a report would share the console's origin.
  const href = URL.createObjectURL(new Blob([content], { type: "application/octet-stream" }));
  h("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
