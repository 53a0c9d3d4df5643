import type { CleanupTarget } from "@tarpon/shared/contracts";
import { and, lt, ne, sql } from "drizzle-orm";
import { runs } from "../db/schema/index.ts";
import type { Turn } from "../jobs/turn.ts";

export interface CleanupRequest {
  /** For each target to clean, the epoch milliseconds that what goes is older than. */
  cutoffs: Partial<Record<CleanupTarget, number>>;
}

/**
 * Removes a target's old things in small batches, each safe to repeat, and gives the size of each.
 * `wait` says that something old must stay for now, and why.
 */
export type Cleaner = (turn: Turn, cutoff: Date, wait: (reason: string) => void) => AsyncGenerator<number>;

export const isUnfinished = ne(runs.state, "FINISHED");

/** The runs that were asked for before the cleanup, and so without regard to it. */
export const isEarlierAndUnfinished = ({ job }: Turn) =>
  and(isUnfinished, lt(runs.createdAt, sql`(select created_at from jobs where id = ${job.id})`));
