// The report of a run or a sweep, in a frame that can reach neither the key nor the network.

import { save } from "../parts/api.js";
import { button, fill, h } from "../parts/dom.js";

export default async function report({ api, base, actions }) {
  const page = await api.text(`${base}/report`);
  fill(actions, button("Download the report", () => save("report.html", page)));
  const frame = h("iframe", { src: "frame.html", sandbox: "allow-scripts", title: "Report" });
  // A sandboxed frame's origin has no name to address it by.
  frame.addEventListener("load", () => frame.contentWindow.postMessage(page, "*"), { once: true });
  return frame;
}
