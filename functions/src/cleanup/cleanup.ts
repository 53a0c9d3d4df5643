import { CLEANUP_TARGETS, type CleanupTarget, type Job, type NewCleanup } from "@tarpon/shared/contracts";
import { addJob } from "../jobs/jobs.ts";
import type { JobHandler } from "../jobs/turn.ts";
import type { Tenant } from "../platform/platform.ts";
import { cleanCaptures } from "./captures.ts";
import { cleanEvents, cleanLogs } from "./logs.ts";
import { cleanMarks } from "./marks.ts";
import { cleanMatrices } from "./matrices.ts";
import { cleanMessages } from "./messages.ts";
import { cleanReports } from "./reports.ts";
import type { Cleaner, CleanupRequest } from "./request.ts";

const CLEANERS: Record<CleanupTarget, Cleaner> = {
  reports: cleanReports,
  matrices: cleanMatrices,
  messages: cleanMessages,
  events: cleanEvents,
  logs: cleanLogs,
  trafficdump: cleanCaptures,
  ml: cleanMarks,
};

/** Then other jobs get their turn. */
const TURN_MILLIS = 20_000;
const LOOKS_PER_LEASE = 20;

export function cleanupJobOf({ targets, olderThan }: NewCleanup) {
  const cutoff = Math.max(0, Math.min(Date.now(), olderThan ? Date.parse(olderThan) : Number.POSITIVE_INFINITY));
  const chosen = CLEANUP_TARGETS.filter((target) => targets.includes(target));
  const request: CleanupRequest = { cutoffs: Object.fromEntries(chosen.map((target) => [target, cutoff])) };
  const time = new Date(cutoff).toISOString().slice(0, 19).replace("T", " ");
  const description = `Clean up ${chosen.join(", ")} older than ${time} UTC`;
  return { kind: "cleanup", description, request } as const;
}

export const startCleanup = (tenant: Tenant, cleanup: NewCleanup): Promise<Job> =>
  tenant.transaction((tx) => addJob(tx, cleanupJobOf(cleanup)));

export const cleanUp: JobHandler = async (turn) => {
  const { cutoffs } = turn.request as CleanupRequest;
  const waits = new Set<string>();
  for (const target of CLEANUP_TARGETS) {
    const cutoff = cutoffs[target];
    if (cutoff === undefined) continue;
    turn.count(target, 0);
    for await (const removed of CLEANERS[target](turn, new Date(cutoff), (reason) => waits.add(reason))) {
      turn.count(target, removed);
      turn.checkTime();
      if (turn.millis > TURN_MILLIS) return { againInMillis: 0 };
    }
  }
  turn.notes.push(...waits);
  return waits.size > 0 ? { againInMillis: turn.tenant.platform.leaseMillis / LOOKS_PER_LEASE } : {};
};
