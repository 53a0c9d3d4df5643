import type { CoverageAnswer, CoverageSelection } from "@tarpon/shared/contracts";
import { Deadline, OutOfTime } from "../platform/deadline.ts";
import type { Tenant } from "../platform/platform.ts";
import { RunCounter } from "./counter.ts";
import { countingJobFor, startCounting } from "./job.ts";
import { pendingOf, type SelectedRun, selectRuns } from "./selection.ts";
import { sumRuns } from "./sum.ts";

/** How long a request counts runs itself, before it leaves the rest to a job. */
const COUNTING_MILLIS = 1500;
/** The share of a request's time that is kept for measuring and answering. */
const ANSWERING_SHARE = 0.4;

/** Never fails: what it does not get to stays pending. */
export async function countBriefly(tenant: Tenant, pending: SelectedRun[]): Promise<void> {
  const deadline = new Deadline(Math.min(COUNTING_MILLIS, tenant.deadline.millisLeft / 4));
  const counter = new RunCounter(tenant, () => deadline.check());
  try {
    for (const { id } of pending) await counter.count(id);
  } catch (error) {
    if (!(error instanceof OutOfTime)) tenant.platform.logError("counting coverage", error);
  }
}

export async function coverageOf(tenant: Tenant, selection: CoverageSelection): Promise<CoverageAnswer> {
  let runs = await selectRuns(tenant, selection);
  let jobId: string | null = null;
  if (pendingOf(runs.selected).length > 0) {
    jobId = await tenant.transaction((tx) => countingJobFor(tx, selection));
    if (!jobId) {
      await countBriefly(tenant, pendingOf(runs.selected));
      runs = await selectRuns(tenant, selection);
      if (pendingOf(runs.selected).length > 0) jobId = await startCounting(tenant, selection);
    }
  }
  const adding = tenant.deadline.leaving(ANSWERING_SHARE);
  return { ...(await sumRuns(tenant, runs, () => adding.millisLeft <= 0)), jobId };
}
