import type { Job } from "@tarpon/shared/contracts";
import { api, bodyOf, hrefOf } from "./client.ts";

const POLL_MILLIS = 400;

/** Waits for background work to end, and rejects if it fails. */
export async function finishedJob(started: Job, onProgress?: (job: Job) => void): Promise<Job> {
  let job = started;
  while (job.state === "QUEUED" || job.state === "RUNNING") {
    onProgress?.(job);
    await new Promise((wake) => setTimeout(wake, POLL_MILLIS));
    job = await bodyOf(api.jobs[":id"].$get({ param: { id: job.id } }));
  }
  if (job.state === "FAILED") throw new Error(`${job.description} failed. ${job.error ?? ""}`);
  return job;
}

export const jobFileHref = ({ id }: Job) => hrefOf(api.jobs[":id"].file.$path({ param: { id } }));
