import {
  type BigButton,
  type BigButtonView,
  ROUTINE_CLEANUP_TARGETS,
  type RoutineCleanupTarget,
} from "@tarpon/shared/contracts";
import { desc, eq } from "drizzle-orm";
import { Hono } from "hono";
import { findBigButton, listBigButtons, presentBigButton } from "../big-button/big-buttons.ts";
import { interruptBigButton, pauseBigButton, resumeBigButton } from "../big-button/control.ts";
import { summaryCsvOf } from "../big-button/exports.ts";
import { startBigButton } from "../big-button/start.ts";
import { viewBigButton } from "../big-button/view.ts";
import { bigButtons } from "../db/schema/index.ts";
import { asApiError } from "../http/errors.ts";
import type { ApiEnv } from "../http/routing.ts";
import { findLibraryByNumber } from "../libraries/libraries.ts";
import { deliver, empty, xml } from "./answers.ts";
import { type Call, changing, integerOf, reading } from "./call.ts";
import { Refusal } from "./refusals.ts";

const STATUSES: Record<BigButton["state"], string> = {
  QUEUED: "Preparing",
  PREPARING: "Preparing",
  RUNNING: "Running",
  PAUSED: "Pause",
  STOPPING: "Error",
  FINISHED: "Finished",
};

const EXECUTOR_STATUSES: Record<BigButtonView["executors"][number]["state"], string> = {
  INACTIVE: "Inactive",
  CONNECTING: "Preparing",
  PREPARING: "Preparing",
  WAITING: "Waiting",
  EXECUTING: "Executing",
  PAUSED: "Paused",
  CLEANING: "Cleaning",
  FINISHED: "Inactive",
  ERROR: "Error",
};

/**
 * Sailfish has one Big Button, so these routes name none. A workspace has many, and a job must never get the verdict
 * of a schedule's or a colleague's: this is the newest that the caller's key started.
 */
async function ownBigButton({ tenant, caller }: Call): Promise<BigButton | undefined> {
  const [row] = await tenant.transaction((tx) =>
    tx
      .select()
      .from(bigButtons)
      .where(eq(bigButtons.startedBy, caller.actor.name))
      .orderBy(desc(bigButtons.number))
      .limit(1),
  );
  return row && presentBigButton(row);
}

async function unusedLibrary({ tenant, which }: Call): Promise<string> {
  const library = await findLibraryByNumber(tenant, integerOf(which) ?? 0).catch((error) => {
    if (asApiError(error)?.code !== "not_found") throw error;
  });
  const used = library && (await listBigButtons(tenant, { libraryId: library.id, limit: 1 })).items.length > 0;
  if (library && !used) return library.id;
  const rootCause = "An id from bb/upload works once, within a day.";
  throw new Refusal(`Library descriptor with id ${which} not found`, { rootCause });
}

const startWith = (cleanup: RoutineCleanupTarget[]) => async (call: Call) => {
  const libraryId = await unusedLibrary(call);
  const earlier = await ownBigButton(call);
  if (earlier && !earlier.finishedAt && earlier.state !== "STOPPING") {
    const rootCause = `Big Button ${earlier.number} has not finished. Give jobs that overlap keys of different names.`;
    throw new Refusal("Internal Error", { rootCause, status: 500 });
  }
  // The key makes two requests at once start one Big Button.
  const request = { libraryId, tags: [], cleanup, idempotencyKey: `bb/run ${libraryId}` };
  const { number, library } = await startBigButton(call.tenant, request, call.caller.actor.name);
  call.concerns(`#${number} ${library.name}${cleanup.length ? `, after a cleanup of ${cleanup.join(", ")}` : ""}`);
  return empty();
};

const start = changing("Start a Big Button", startWith([]));
const cleanAndStart = changing("Start a Big Button", startWith([...ROUTINE_CLEANUP_TARGETS]), {
  least: "admin",
  destroys: true,
});

const status = reading(async (call) => {
  const own = await ownBigButton(call);
  if (!own) return xml("bbstatus", { status: "Inactive", progress: 0 });
  const view = await viewBigButton(call.tenant, own.id, { scripts: "none" });
  return xml("bbstatus", {
    status: view.error ? "Error" : STATUSES[view.state],
    progress: view.progress,
    errorMessage: view.error,
    warnMessages: [view.warnings, view.waitingFor],
    slaveStatuses: view.executors.map(({ name, state, message }) => ({
      name,
      status: EXECUTOR_STATUSES[state],
      errorMessage: state === "ERROR" ? message : null,
    })),
  });
});

/** Jobs interrupt as they tidy up, and pause what may just have ended, so neither is a fault. */
const steering = (action: string, steer: typeof pauseBigButton) =>
  changing(action, async (call) => {
    const own = await ownBigButton(call);
    if (own && !own.finishedAt) await steer(call.tenant, own.id);
    call.concerns(own && !own.finishedAt ? `#${own.number}` : "None was under way");
    return empty();
  });

const report = reading(async (call) => {
  const found = await ownBigButton(call);
  // Its status is Error already, so a job asks at once.
  const own = found?.state === "STOPPING" ? await call.awaitEnd(() => findBigButton(call.tenant, found.id)) : found;
  if (!own?.finishedAt) throw new Refusal("Report file not found or not ready", { status: 404 });
  const contents = [await summaryCsvOf(call.tenant, own.id)];
  return deliver(call, { name: "bb_report.csv", contentType: "text/csv; charset=utf-8", contents });
});

export const bigButtonRoutes = new Hono<ApiEnv>()
  .basePath("/bb")
  .get("/run/:which", (c) => (c.req.query("preclean")?.toLowerCase() === "true" ? cleanAndStart(c) : start(c)))
  .get("/status", status)
  .get("/pause", steering("Pause a Big Button", pauseBigButton))
  .get("/resume", steering("Resume a Big Button", resumeBigButton))
  .get("/interrupt", steering("Interrupt a Big Button", interruptBigButton))
  .get("/report", report);
