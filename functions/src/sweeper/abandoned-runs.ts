import { caseSummarySchema, type MessageTally, summaryOfRun } from "@tarpon/shared/contracts";
import type { Problem } from "@tarpon/shared/problems";
import { type CaseSummary, StoredReport } from "@tarpon/shared/report";
import { and, eq, lte, sql } from "drizzle-orm";
import { NOW, only } from "../db/database.ts";
import { messageStreams, runs } from "../db/schema/index.ts";
import { type Platform, type Tenant, tenantOf } from "../platform/platform.ts";
import { partsOfRun, READ_OPTIONS } from "../reports/reports.ts";
import { recordTally } from "../runner/streams.ts";
import { closeRun, recordCases } from "../runs/results.ts";
import { casesOf, findRun, lockRun } from "../runs/runs.ts";

/** How long a run waits for S3 and DynamoDB to come back before it ends without what they hold. */
const SALVAGE_PATIENCE = sql`interval '5 minutes'`;
const LAST_CHUNK = 2 ** 31 - 1;

const RUNNER_LOST: Problem = {
  severity: "error",
  message:
    "The runner stopped answering, so the run was interrupted. It is not started again, as it may have sent orders. Its last messages may be missing.",
};
const NOT_SALVAGED: Problem = {
  severity: "warning",
  message: "The stores could not be read, so the report may hold more cases than are counted here.",
};

const isRunning = eq(runs.state, "RUNNING");

/** For runners known to be dead: their runs need not wait out the lease. */
export async function expireLeases({ database }: Platform, runnerId?: string): Promise<void> {
  await database
    .update(runs)
    .set({ leaseExpiresAt: sql`least(${runs.leaseExpiresAt}, now())`, leaseHash: null })
    .where(and(isRunning, runnerId ? eq(runs.runnerId, runnerId) : undefined));
}

/** What the runner wrote to the stores and did not live to tell the API. */
async function salvage(tenant: Tenant, runId: string): Promise<{ cases: CaseSummary[]; tally: MessageTally }> {
  const { summary, stream } = await tenant.transaction(async (tx) => ({
    summary: summaryOfRun(await findRun(tx, runId), await casesOf(tx, runId)),
    stream: only(await tx.select().from(messageStreams).where(eq(messageStreams.runId, runId))),
  }));
  const report = await StoredReport.open(await partsOfRun(tenant, runId), summary, READ_OPTIONS);
  const tally = { chunks: stream.chunks, stored: stream.stored, lost: stream.lost };
  const address = { workspaceId: tenant.workspaceId, streamId: stream.id };
  for await (const chunk of tenant.platform.storage.messages.read(address, {
    from: stream.chunks,
    until: LAST_CHUNK,
  })) {
    tally.chunks = chunk.number + 1;
    tally.stored += chunk.count;
  }
  // The parts come from a tenant's runner, and one malformed case must not keep its run open.
  return { cases: report.summary.cases.filter((found) => caseSummarySchema.safeParse(found).success), tally };
}

async function interrupt(tenant: Tenant, runId: string, outOfPatience: boolean): Promise<void> {
  const salvaged = await salvage(tenant, runId).catch((error) => {
    if (!outOfPatience) throw error;
  });
  await tenant.transaction(async (tx) => {
    const run = await lockRun(tx, runId);
    if (run.state !== "RUNNING") return;
    if (salvaged) {
      await recordCases(tx, runId, salvaged.cases);
      await recordTally(tx, runId, salvaged.tally);
    }
    await closeRun(tx, run, "INTERRUPTED", [...run.problems, RUNNER_LOST, ...(salvaged ? [] : [NOT_SALVAGED])]);
  });
}

/** Withdraws each expired lease first, so that what is then salvaged cannot change. */
export async function interruptAbandonedRuns(platform: Platform): Promise<void> {
  const abandoned = await platform.database
    .update(runs)
    .set({ leaseHash: null })
    .where(and(isRunning, lte(runs.leaseExpiresAt, NOW)))
    .returning({
      id: runs.id,
      workspaceId: runs.workspaceId,
      outOfPatience: sql<boolean>`${runs.leaseExpiresAt} < now() - ${SALVAGE_PATIENCE}`,
    });
  for (const { id, workspaceId, outOfPatience } of abandoned) {
    await interrupt(tenantOf(platform, workspaceId), id, outOfPatience).catch((error) =>
      platform.logError(`ending the abandoned run ${id}`, error),
    );
  }
}
