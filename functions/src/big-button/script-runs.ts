import { formatProblem } from "@tarpon/shared/problems";
import { and, eq } from "drizzle-orm";
import { only } from "../db/database.ts";
import { bigButtonScripts, runs } from "../db/schema/index.ts";
import { requestStop } from "../runs/control.ts";
import { insertRuns } from "../runs/queue.ts";
import { findRunRow, lockRun, type RunRow } from "../runs/runs.ts";
import type { ExecutorRow, ListRow, ScriptRow } from "./big-buttons.ts";
import type { CompiledScript } from "./compilation.ts";
import { hasProcess, loseRunner } from "./connection.ts";
import type { Post } from "./executor-services.ts";
import { endScript, isScript } from "./lists.ts";
import { isScriptOf } from "./results.ts";
import type { Turn } from "./turn.ts";

// A script and its run.

/** How long the stores may be away before a script is given up. */
const PATIENCE_IN_LEASES = 5;

/** Returns whether the executor has moved on. */
export async function queueScript(turn: Turn, post: Post, list: ListRow, compiled: CompiledScript): Promise<boolean> {
  const { executor, runner } = post;
  const { script } = compiled;
  if ("fault" in compiled) {
    const troubledSince = executor.troubledSince ?? turn.now;
    const waited = turn.now.getTime() - troubledSince.getTime();
    const isToRetry = compiled.mayPass && waited < PATIENCE_IN_LEASES * turn.tenant.platform.leaseMillis;
    await turn.changeExecutor(executor, { troubledSince: isToRetry ? troubledSince : null });
    if (isToRetry) return false;
    await endScript(turn, list, script, { status: "NOT_STARTED", cause: compiled.fault, executor: executor.name });
    return true;
  }
  const run = await findRunRow(turn.tx, only(await insertRuns(turn.tx, compiled.order, runner)));
  const { id: runId, number: runNumber, plannedCases } = run;
  await turn.tx
    .update(bigButtonScripts)
    .set({ status: "NONE", executor: executor.name, runId, runNumber, plannedCases })
    .where(isScript(script));
  await turn.changeExecutor(executor, { step: "IN_SCRIPT", troubledSince: null });
  if (run.state === "QUEUED") turn.summon(runner);
  return true;
}

/** Whether its lease ran out or its runner was shut down, nobody had asked it to stop. */
const wasCutOff = ({ status, stopRequested }: RunRow) => status === "INTERRUPTED" && !stopRequested;

function endingOf(run: RunRow): Partial<ScriptRow> {
  const { status, passed, conditionallyPassed, failed, problems, startedAt, finishedAt } = run;
  const error = problems.find(({ severity }) => severity === "error");
  const unfinished = status === "INTERRUPTED" ? "The run was stopped." : null;
  const empty = status === "EXECUTED" && passed + conditionallyPassed + failed === 0 ? "It ran no test case." : null;
  return {
    status: wasCutOff(run) ? "CONNECTION_FAILED" : status,
    cause: error ? formatProblem(error) : (unfinished ?? empty),
    passed,
    conditionallyPassed,
    failed,
    seconds: startedAt && finishedAt ? (finishedAt.getTime() - startedAt.getTime()) / 1000 : null,
  };
}

/** The run was never leased, so the script has sent nothing and can start elsewhere. */
async function withdraw({ tx }: Turn, script: ScriptRow, run: RunRow): Promise<void> {
  const isIt = eq(runs.id, run.id);
  // One that has ended has been told of, and stays as a run of its own.
  if (run.state === "QUEUED") await tx.delete(runs).where(isIt);
  else await tx.update(runs).set({ bigButtonId: null }).where(isIt);
  await tx
    .update(bigButtonScripts)
    .set({ status: null, executor: null, runId: null, runNumber: null, plannedCases: 0 })
    .where(isScript(script));
}

/** Returns whether the executor has moved on. */
export async function watchScript(turn: Turn, executor: ExecutorRow): Promise<boolean> {
  const { tx, bigButton } = turn;
  const list = turn.listOf(executor);
  const isUnderWay = and(isScriptOf(bigButton.id, list?.line), eq(bigButtonScripts.status, "NONE"));
  const script = only(await tx.select().from(bigButtonScripts).where(isUnderWay));
  if (!list || !script.runId) throw new Error(`The executor "${executor.name}" has no script under way.`);
  const run = await lockRun(tx, script.runId);
  const runner = await turn.runnerOf(executor);
  const neverStarted = run.state === "QUEUED" || (run.status === "NOT_STARTED" && !run.startedAt);
  if (neverStarted && !hasProcess(executor, runner)) {
    await withdraw(turn, script, run);
    await loseRunner(turn, executor);
    return true;
  }
  if (run.state !== "FINISHED") {
    if (!bigButton.error || run.stopRequested) return false;
    await requestStop(tx, run);
    if (runner) turn.alerted.add(runner.id);
    return true;
  }
  await endScript(turn, list, script, endingOf(run));
  if (wasCutOff(run)) await loseRunner(turn, executor);
  else await turn.changeExecutor(executor, { step: "BEFORE_SCRIPT", ...(run.startedAt && { losses: 0 }) });
  return true;
}
