// Waiting for a statement to be published, and going to it.

import { Problem } from "./api.js";
import { go } from "./dom.js";
import { hasEnded } from "./poll.js";
import { statementAddress } from "./statement.js";

const AGAIN_MS = 500;

export async function publish({ api, signal }, path, request) {
  let job = await api.post(path, request);
  while (!hasEnded(job)) {
    await new Promise((resolve) => setTimeout(resolve, AGAIN_MS));
    job = await api.get(`/publications/${job.id}`);
  }
  if (job.status !== "succeeded") throw new Problem(job.error ?? `It was ${job.status}.`, job);
  const [{ period, version }] = job.statements;
  if (!signal.aborted) go(statementAddress({ period, version }));
}
