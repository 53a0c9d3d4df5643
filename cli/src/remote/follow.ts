import { setTimeout as sleep } from "node:timers/promises";
import { fastGunzip } from "@tarpon/runners/report";
import type { ApiClient } from "@tarpon/shared/client";
import {
  caseSummarySchema,
  describeStart,
  type Run,
  runnerSchema,
  runSchema,
  summaryOfRun,
} from "@tarpon/shared/contracts";
import {
  type ActionRecord,
  type CaseSummary,
  Part,
  partKey,
  printable,
  type RunListener,
  type RunSummary,
} from "@tarpon/shared/report";
import { listAll } from "./connect.ts";

export const POLL_MILLIS = { first: 100, longest: 1000 };
const BRIEF_MILLIS = 1000;
const QUIET_MILLIS = 15_000;

/** Gives a reader of each case's actions, to be asked in the cases' order. A part that cannot be had gives none. */
function actionReader(api: ApiClient, runId: string): (order: number) => Promise<ActionRecord[]> {
  let number = 1;
  const read = () =>
    api
      .withPatience(0)
      .download(`/runs/${runId}/parts/${partKey(number)}`, (response) => response.arrayBuffer())
      .then(async (bytes) => new Part(await fastGunzip(new Uint8Array(bytes))))
      .catch(() => undefined);
  return async (order) => {
    const failed: ActionRecord[] = [];
    for (let part = await read(); part; part = await read()) {
      const { info } = part.head();
      if (info.order > order) break;
      if (info.order === order && info.failedActions > 0) {
        failed.push(...part.records("actions").filter(({ status }) => status === "FAILED"));
      }
      number++;
    }
    return failed;
  };
}

/** Why nothing is happening, if nothing is. */
async function delayOf(api: ApiClient, { state, pause, runner }: Run, waitedMillis: number) {
  if (pause)
    return pause.cause === "services" ? `Waiting for ${pause.services.join(", ")} to start.` : "The run is paused.";
  if (state !== "QUEUED" || waitedMillis < BRIEF_MILLIS) return undefined;
  // Only for the telling, so a fault here must not end the wait.
  const facts = await api
    .withPatience(0)
    .get(`/runners/${runner.id}`, runnerSchema)
    .catch(() => undefined);
  if (facts?.waitingFor) return `The hosted runner ${describeStart(facts)}`;
  if (waitedMillis < QUIET_MILLIS) return undefined;
  return `The run is queued, for the runner "${runner.name}" or behind other runs.`;
}

/** Those of the cases, read while the run went on, whose cause a late message has changed since. By position. */
async function amendmentsOf(api: ApiClient, runId: string, cases: CaseSummary[]): Promise<[number, CaseSummary][]> {
  const first = cases.find(({ status }) => status === "FAILED");
  if (!first) return [];
  const final = await listAll(api, `/runs/${runId}/cases`, caseSummarySchema, { after: first.order - 1 });
  const changed = new Map(final.filter(({ amendments }) => amendments).map((each) => [each.order, each]));
  return cases.flatMap(({ order }, index) => {
    const found = changed.get(order);
    return found ? [[index, found]] : [];
  });
}

/** Waits for a run to end, telling `listener` of each case, with its failed actions, as a local run would. */
export async function followRun(api: ApiClient, queued: Run, listener?: RunListener): Promise<RunSummary> {
  const cases: CaseSummary[] = [];
  const failedActionsOf = actionReader(api, queued.id);
  listener?.onEvent({ type: "runStarted", run: summaryOfRun(queued, []), labels: {} });
  const start = performance.now();
  let shown: number | undefined;
  let toldDelay: string | undefined;
  let seen: string | undefined;
  for (let pause = POLL_MILLIS.first; ; pause = Math.min(pause * 1.1, POLL_MILLIS.longest)) {
    // The run first: once it has finished, the cases read after it are all there are.
    const run = await api.get(`/runs/${queued.id}`, runSchema);
    const after = cases.at(-1)?.order ?? -1;
    // Each request costs money in the cloud, and most polls find the same case still under way.
    const progress = [run.state, run.currentCase?.order, run.passed, run.conditionallyPassed, run.failed].join();
    const news = progress === seen ? [] : await listAll(api, `/runs/${run.id}/cases`, caseSummarySchema, { after });
    seen = progress;
    for (const finished of news) {
      cases.push(finished);
      if (!listener) continue;
      listener.onEvent({ type: "caseStarted", case: finished });
      const actions = finished.status === "FAILED" ? await failedActionsOf(finished.order) : [];
      for (const action of actions) listener.onEvent({ type: "action", action });
      listener.onEvent({ type: "caseFinished", case: finished });
    }
    if (run.state === "FINISHED") {
      const amendable = cases.slice(0, cases.length - news.length);
      for (const [index, changed] of await amendmentsOf(api, run.id, amendable)) {
        cases[index] = changed;
        listener?.onEvent({ type: "caseAmended", case: changed });
      }
      const summary = summaryOfRun(run, cases);
      listener?.onEvent({ type: "runFinished", run: summary });
      return summary;
    }
    const delay = await delayOf(api, run, performance.now() - start);
    if (delay && delay !== toldDelay) console.error(printable(delay));
    toldDelay = delay;
    const { currentCase } = run;
    if (currentCase && currentCase.order !== shown && currentCase.order > (cases.at(-1)?.order ?? 0)) {
      shown = currentCase.order;
      const unknown = { matrixOrder: 0, row: 0, hash: 0, tags: [], startedAt: new Date().toISOString() };
      listener?.onEvent({ type: "caseStarted", case: { ...currentCase, ...unknown, type: "TestCase" } });
    }
    await sleep(pause);
  }
}
