// Following something that changes, for as long as its page is open.

import { fill, h } from "./dom.js";
import { notice } from "./notices.js";

const EVERY_MS = 1500;

// Reads now and again, and calls `draw` only when the answer has changed, so that focus and
// selected text last. It gives a place for the notice of a failed read, and a way to read at once.
export async function follow({ signal }, { read, draw, until = () => false }) {
  const trouble = h("div");
  let [drawn, timer, latest] = [null, null, 0];

  function take(value) {
    const text = JSON.stringify(value);
    if (text !== drawn) draw(value);
    drawn = text;
    fill(trouble);
    if (!until(value)) wait();
  }

  function wait() {
    timer = setTimeout(() => (document.hidden ? wait() : refresh()), EVERY_MS);
  }

  async function refresh() {
    const mine = ++latest;
    const isWanted = () => mine === latest && !signal.aborted;
    clearTimeout(timer);
    try {
      const value = await read();
      if (isWanted()) take(value);
    } catch (error) {
      if (!isWanted()) return;
      fill(trouble, notice("warn", `${error.message} This may be out of date. Trying again…`));
      wait();
    }
  }

  signal.addEventListener("abort", () => clearTimeout(timer));
  take(await read());
  return { trouble, refresh };
}

export const hasEnded = ({ status }) => !["queued", "running"].includes(status);
