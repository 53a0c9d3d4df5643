import { ROUTINE_CLEANUP_TARGETS, type WorkspaceSettings } from "@tarpon/shared/contracts";
import { and, eq, sql } from "drizzle-orm";
import { lockWorkspace } from "../accounts/workspaces.ts";
import { recordAudit } from "../audit/audit-log.ts";
import { jobs, workspaceSettings } from "../db/schema/index.ts";
import { addJob } from "../jobs/jobs.ts";
import { type Platform, type Tenant, tenantOf } from "../platform/platform.ts";
import { readSettings } from "../settings/settings.ts";
import type { Pace } from "../sweeper/pace.ts";
import type { CleanupRequest } from "./request.ts";

const DAY_MILLIS = 86_400_000;
const WORKSPACES_PER_SWEEP = 50;

const retained = ({ retentionDays }: WorkspaceSettings) =>
  ROUTINE_CLEANUP_TARGETS.flatMap((target) =>
    retentionDays[target] ? [[target, retentionDays[target]] as const] : [],
  );

/** The chosen days as one text, such as `30,,7,,`. A job keeps it, so that a change starts another at once. */
const POLICY = sql<string>`concat_ws(',', ${sql.join(
  ROUTINE_CLEANUP_TARGETS.map(
    (target) => sql`coalesce(${workspaceSettings.chosen}->'retentionDays'->>${target}::text, '')`,
  ),
  sql`, `,
)})`;
const NO_POLICY = ROUTINE_CLEANUP_TARGETS.map(() => "").join(",");

const hasPolicy = sql`${POLICY} <> ${NO_POLICY}`;

const lastCleanup = sql`(select max(${jobs.createdAt}) from ${jobs} where ${and(
  eq(jobs.workspaceId, workspaceSettings.workspaceId),
  jobs.isRoutine,
  sql`case when ${jobs.isRoutine} then ${jobs.request}->>'policy' end = ${POLICY}`,
)})`;
const nextCleanup = sql`coalesce(${lastCleanup} + interval '24 hours', now())`;

const isDue = and(hasPolicy, sql`${nextCleanup} <= now()`);

/** When the next workspace is due for its daily cleanup. */
export const NEXT_RETENTION = sql`(select min(${nextCleanup}) from ${workspaceSettings} where ${hasPolicy})`;

function startRoutineCleanup(tenant: Tenant): Promise<void> {
  return tenant.transaction(async (tx) => {
    await lockWorkspace(tx);
    // Another sweeper may have been quicker.
    const [due] = await tx.select({ policy: POLICY }).from(workspaceSettings).where(isDue);
    if (!due) return;
    const days = retained(await readSettings(tx));
    const cutoffs = Object.fromEntries(
      days.map(([target, count]) => [target, Math.max(0, Date.now() - count * DAY_MILLIS)]),
    );
    const request = { ...({ cutoffs } satisfies CleanupRequest), policy: due.policy };
    const description = `Retention, in days: ${days.map(([target, count]) => `${target} ${count}`).join(", ")}`;
    await addJob(tx, { kind: "cleanup", description, request, isRoutine: true });
    await recordAudit(tx, { action: "Clean up", detail: description });
  });
}

/** Starts a cleanup once a day for each workspace that limits how long anything is kept. */
export async function applyRetention(platform: Platform, pace: Pace): Promise<boolean> {
  const due = await platform.database
    .select({ workspaceId: workspaceSettings.workspaceId })
    .from(workspaceSettings)
    .where(isDue)
    .limit(WORKSPACES_PER_SWEEP);
  await pace.eachWorkspace(platform, due, ({ workspaceId }) => startRoutineCleanup(tenantOf(platform, workspaceId)));
  return due.length === WORKSPACES_PER_SWEEP;
}
