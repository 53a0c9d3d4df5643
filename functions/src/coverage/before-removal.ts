import { inArray } from "drizzle-orm";
import { runs } from "../db/schema/index.ts";
import type { Turn } from "../jobs/turn.ts";
import type { Tenant } from "../platform/platform.ts";
import { RunCounter } from "./counter.ts";
import { countBriefly } from "./coverage.ts";
import { pendingOf, runsWhere } from "./selection.ts";

const pendingAmong = async (tenant: Tenant, ids: string[]) =>
  pendingOf(await tenant.transaction((tx) => runsWhere(tx, inArray(runs.id, ids))));

/** After this many failed turns in a row, the cleanup goes on without counting, so that no report can block it. */
const MOST_FAILED_TURNS = 3;

/** Yields after each run, so that the cleanup can end its turn. */
export async function* countBeforeCleanup(turn: Turn, ids: string[]): AsyncGenerator<number> {
  if (turn.job.failures > MOST_FAILED_TURNS) return;
  const counter = new RunCounter(turn.tenant, () => turn.checkTime());
  for (const { id } of await pendingAmong(turn.tenant, ids)) {
    await counter.count(id);
    yield 0;
  }
}

export const countBeforeDeletion = async (tenant: Tenant, id: string) =>
  countBriefly(tenant, await pendingAmong(tenant, [id]));
