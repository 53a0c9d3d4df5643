import { Hono } from "hono";
import type { ApiEnv } from "../http/routing.ts";
import { commandRun, readyHeldRun, stopRun } from "../runs/control.ts";
import { deleteFinishedRuns, deleteRun } from "../runs/removal.ts";
import { casesOf, type RunRow } from "../runs/runs.ts";
import { longXml, said, xml } from "./answers.ts";
import { byAction, type Call, changing, integerOf, reading } from "./call.ts";
import { Refusal } from "./refusals.ts";
import { deliverReport, deliverReportData, failedActionsOf } from "./reports.ts";
import { isLocked, runXml, shortReportXml } from "./run-xml.ts";
import { runNumbered, runsWithCases, unfinishedRuns } from "./runs.ts";
import { xmlOf } from "./xml.ts";

async function runOf(call: Call): Promise<RunRow> {
  const run = await runNumbered(call.tenant, call.which);
  if (!run) throw new Refusal("unknown testscriptrun", { rootCause: `There is no run ${call.which}.` });
  call.concerns(`#${run.number}`);
  return run;
}

const list = reading((call) => {
  async function* items() {
    for await (const [run, cases] of runsWithCases(call.tenant)) yield xmlOf("testscriptrun", runXml(run, cases));
  }
  return longXml(call, "testscriptruns", items(), "Delete old runs, or page through /api/v1/runs.");
});

/** Scripts use it to see whether the server is up. */
const ping = reading(async () => new Response(null, { headers: { "content-type": "application/xml" } }));

const describe = reading(async (call) => {
  const run = await runOf(call);
  const cases = isLocked(run) ? [] : await call.tenant.transaction((tx) => casesOf(tx, run.id));
  const children = Object.entries(runXml(run, cases, await failedActionsOf(call, run, cases)));
  return longXml(
    call,
    "testscriptrun",
    children.map((child) => xmlOf(...child)),
  );
});

const download = (deliver: typeof deliverReport) =>
  reading(async (call) => {
    const run = await runOf(call);
    if (isLocked(run)) throw new Refusal("Report hasn't been unlocked yet", { rootCause: "The run has not finished." });
    return deliver(call, run);
  });

const steering = (action: string, done: string, steer: (call: Call, run: RunRow) => Promise<unknown>) =>
  changing(action, async (call) => {
    const run = await runOf(call);
    await steer(call, run);
    return said(`Testscripts ${run.number} ${done} succesfully`);
  });

async function removeAll(call: Call, keepReport: boolean): Promise<Response> {
  let deleted = 0;
  for await (const count of deleteFinishedRuns(call.tenant, { keepReport })) {
    deleted += count;
    call.concerns(`All ${deleted} that had finished`);
    call.checkTime("Ask again to delete the rest.");
  }
  const left = (await unfinishedRuns(call.tenant)).map(({ number }) => number).reverse();
  return said(
    left.length ? `Failed to remove reports with id: ${left}` : "All script report was successfully deleted.",
  );
}

async function remove(call: Call): Promise<Response> {
  const keepReport = !call.flag("deleteOnDisk");
  if (call.which === "" || integerOf(call.which) === 0) return removeAll(call, keepReport);
  const run = await runOf(call);
  if (isLocked(run)) throw new Refusal("the run of the matrix did not end");
  return said(`Script report ${await deleteRun(call.tenant, run.id, { keepReport })} was successfully deleted.`);
}

export const runRoutes = new Hono<ApiEnv>()
  .basePath("/testscriptruns")
  .get("/", (c) => (c.req.method === "HEAD" ? ping(c) : list(c)))
  .get("/delete/:which?", changing("Delete a run", remove, { destroys: true }))
  .get(
    "/:which",
    byAction({
      "": describe,
      shortreport: reading(async (call) => xml("properties", shortReportXml(await runOf(call)))),
      report: download(deliverReportData),
      reportzip: download(deliverReport),
      stop: steering("Stop a run", "stoped", ({ tenant }, { id }) => stopRun(tenant, id)),
      compileScript: steering("Compile a run", "compiled", ({ tenant }, { id }) => readyHeldRun(tenant, id)),
      runCompileScript: steering("Continue a run", "run compiled script", async ({ tenant }, { id, state, hold }) => {
        if (state === "QUEUED" && hold) await commandRun(tenant, id, "continue");
      }),
    }),
  );
