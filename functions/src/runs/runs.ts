import type { LastRun, Page, PageQuery, Run, RunOutcome, RunQuery } from "@tarpon/shared/contracts";
import type { CaseSummary } from "@tarpon/shared/report";
import { and, arrayContains, desc, eq, getTableColumns, gt, inArray, isNull, lt, sql } from "drizzle-orm";
import type { Sql } from "../db/database.ts";
import { bigButtons, messageStreams, runCases, runs } from "../db/schema/index.ts";
import { hasWords } from "../db/search.ts";
import { found } from "../http/errors.ts";
import { BY_NUMBER, readCursor, toBoundedPage } from "../http/paging.ts";
import type { Tenant } from "../platform/platform.ts";
import { captureBytes } from "../reports/capture.ts";

export type RunRow = typeof runs.$inferSelect;

export const isFreeToStart = and(eq(runs.state, "QUEUED"), isNull(runs.hold));
export const isListed = isNull(runs.deletedAt);

export const pendingCommandOf = ({ state, command, givenCommands, obeyedCommands }: Omit<RunRow, "sealedServices">) =>
  state !== "FINISHED" && givenCommands > obeyedCommands ? command : null;

function present({ run, stream, bigButton, captureBytes: size }: Awaited<ReturnType<typeof selectRuns>>[number]): Run {
  const pendingCommand = pendingCommandOf(run);
  return {
    id: run.id,
    number: run.number,
    state: run.state,
    status: run.status,
    matrix: { id: run.matrixId, name: run.matrixName, version: run.matrixVersion },
    environment: run.environmentName === null ? null : { id: run.environmentId, name: run.environmentName },
    services: run.services,
    runner: { id: run.runnerId, name: run.runnerName },
    options: run.options,
    tags: run.tags,
    autostart: run.autostart,
    startedBy: run.startedBy,
    rerunOf: run.rerunOf,
    bigButton,
    plannedCases: run.plannedCases,
    passed: run.passed,
    conditionallyPassed: run.conditionallyPassed,
    failed: run.failed,
    currentCase: run.currentCase,
    pause: pendingCommand === "step" || pendingCommand === "continue" ? null : run.pause,
    pendingCommand,
    stopRequested: run.stopRequested,
    problems: run.problems,
    messages: {
      stored: stream?.stored ?? 0,
      lost: stream?.lost ?? 0,
      complete: stream?.complete ?? run.state === "FINISHED",
    },
    capture: size === null ? null : { size },
    createdAt: run.createdAt.toISOString(),
    startedAt: run.startedAt?.toISOString() ?? null,
    finishedAt: run.finishedAt?.toISOString() ?? null,
    reportRemovedAt: run.reportRemovedAt?.toISOString() ?? null,
    deletedAt: run.deletedAt?.toISOString(),
  };
}

/** Without the services' settings, which may take megabytes for each run of a page. */
const { sealedServices: _, ...SHOWN } = getTableColumns(runs);

const selectRuns = (tx: Sql) =>
  tx
    .select({
      run: SHOWN,
      captureBytes,
      stream: messageStreams,
      bigButton: { id: bigButtons.id, number: bigButtons.number },
    })
    .from(runs)
    .leftJoin(bigButtons, eq(bigButtons.id, runs.bigButtonId))
    .leftJoin(messageStreams, eq(messageStreams.runId, runs.id));

export const findRun = async (tx: Sql, id: string): Promise<Run> =>
  present(found((await selectRuns(tx).where(eq(runs.id, id)))[0], "run"));

/** In the order that they were queued in. */
export const findRuns = async (tx: Sql, ids: string[]): Promise<Run[]> =>
  (await selectRuns(tx).where(inArray(runs.id, ids)).orderBy(runs.number)).map(present);

export const findRunRow = async (tx: Sql, id: string): Promise<RunRow> =>
  found((await tx.select().from(runs).where(eq(runs.id, id)))[0], "run");

/** Holds the row until the transaction ends. Every change of a run's state begins here. */
export const lockRun = async (tx: Sql, id: string): Promise<RunRow> =>
  found((await tx.select().from(runs).where(eq(runs.id, id)).for("no key update"))[0], "run");

const outcome = sql<RunOutcome>`case
  when ${runs.state} <> 'FINISHED' then 'unfinished'
  when ${runs.status} = 'CANCELED' or (${runs.status} = 'INTERRUPTED' and ${runs.stopRequested}) then 'stopped'
  when ${runs.status} <> 'EXECUTED' then 'broken'
  when ${runs.failed} > 0 then 'failed'
  when ${runs.passed} + ${runs.conditionallyPassed} > 0 then 'passed'
  else 'empty' end`;

/** By the matrix's id. A deleted run counts, or deleting a failure would bring back an older pass. */
export async function lastRunsOf(tx: Sql, matrixIds: string[]): Promise<Map<string | null, LastRun>> {
  const { id, number, state, status, stopRequested, createdAt, matrixId, matrixVersion } = runs;
  const facts = { id, number, state, status, stopRequested, createdAt, matrixId, matrixVersion, options: runs.options };
  const counts = { passed: runs.passed, conditionallyPassed: runs.conditionallyPassed, failed: runs.failed };
  const rows = await tx
    .selectDistinctOn([matrixId], { ...facts, ...counts })
    .from(runs)
    .where(inArray(matrixId, matrixIds))
    .orderBy(matrixId, desc(number));
  return new Map(
    rows.map(({ matrixId, options, ...run }) => [
      matrixId,
      { ...run, hasRange: options.range.trim() !== "", createdAt: run.createdAt.toISOString() },
    ]),
  );
}

const hasOutcome = (wanted: RunOutcome) =>
  // Spelled as the index of unfinished runs is, since the portal asks for them every second.
  wanted === "unfinished" ? sql`${runs.state} <> 'FINISHED'` : eq(outcome, wanted);

export async function listRuns(tenant: Tenant, query: RunQuery): Promise<Page<Run>> {
  const after = readCursor(query.cursor, BY_NUMBER);
  const rows = await tenant.transaction((tx) =>
    selectRuns(tx)
      .where(
        and(
          isListed,
          after === undefined ? undefined : lt(runs.number, after),
          query.matrixId ? eq(runs.matrixId, query.matrixId) : undefined,
          query.environmentId ? eq(runs.environmentId, query.environmentId) : undefined,
          query.bigButtonId ? eq(runs.bigButtonId, query.bigButtonId) : undefined,
          query.state ? eq(runs.state, query.state) : undefined,
          query.outcome ? hasOutcome(query.outcome) : undefined,
          hasWords(runs.matrixName, query.search),
          query.tag ? arrayContains(runs.tags, [query.tag]) : undefined,
        ),
      )
      .orderBy(desc(runs.number))
      .limit(query.limit + 1),
  );
  return toBoundedPage(rows.map(present), query, ({ number }) => number);
}

const selectCases = (tx: Sql, runId: string, after = -1) =>
  tx
    .select({ summary: runCases.summary })
    .from(runCases)
    .where(and(eq(runCases.runId, runId), gt(runCases.order, after)))
    .orderBy(runCases.order);

export const casesOf = async (tx: Sql, runId: string): Promise<CaseSummary[]> =>
  (await selectCases(tx, runId)).map(({ summary }) => summary);

export function listCases(tenant: Tenant, runId: string, query: PageQuery & { after?: number }) {
  const after = readCursor(query.cursor, BY_NUMBER) ?? query.after;
  return tenant.transaction(async (tx) => {
    await findRun(tx, runId);
    const rows = await selectCases(tx, runId, after).limit(query.limit + 1);
    const cases = rows.map(({ summary }) => summary);
    return toBoundedPage(cases, query, ({ order }) => order);
  });
}
