import type { RunOptions } from "@tarpon/shared/contracts";
import { settingsOfScript } from "@tarpon/shared/library";
import { messageOf } from "@tarpon/shared/problems";
import { ApiError } from "../http/errors.ts";
import { scriptObject } from "../libraries/scripts.ts";
import { OutOfTime } from "../platform/deadline.ts";
import type { Tenant } from "../platform/platform.ts";
import { loadSetup, type Setup } from "../runs/compile.ts";
import { findServices, type MatrixSource, objectReader } from "../runs/inputs.ts";
import { type CompiledOrder, compileOrder } from "../runs/queue.ts";
import { rangeOfFailures } from "../runs/rerun.ts";
import { findRunRow } from "../runs/runs.ts";
import { type BigButtonRow, type ScriptRow, tagsOf } from "./big-buttons.ts";
import { pinnedDictionaries } from "./dictionaries.ts";
import type { Plan } from "./plan.ts";

// Reading and compiling wait for S3, so they happen between two transactions.

/** Sailfish's name. The same for every Big Button, so that statistics can compare them. */
const ENVIRONMENT_NAME = "bb__automation";

export interface DueScript {
  bigButton: BigButtonRow;
  plan: Plan;
  executorLine: number;
  environmentId: string;
  script: ScriptRow;
}

export type CompiledScript = DueScript & ({ order: CompiledOrder } | { fault: string; mayPass: boolean });

async function withFailedCases(tenant: Tenant, runId: string, setup: Setup, matrix: MatrixSource, options: RunOptions) {
  const earlier = await tenant.transaction((tx) => findRunRow(tx, runId));
  try {
    return { ...options, range: await rangeOfFailures(tenant, earlier, setup, matrix) };
  } catch (error) {
    if (!(error instanceof ApiError)) throw error;
    // No range names its failures, as when it was lost after its last case. It all runs again.
    return { ...options, range: earlier.options.range };
  }
}

async function orderOf(tenant: Tenant, due: DueScript): Promise<CompiledOrder> {
  const { bigButton, plan, environmentId: id } = due;
  const { line, listLine, earlierRunId } = due.script;
  const rows = { executor: plan.executor(due.executorLine), list: plan.list(listLine), script: plan.script(line) };
  const settings = settingsOfScript(plan.library, rows, bigButton.placeholders);
  const services = { ...(await findServices(tenant, { id })), environment: { id, name: ENVIRONMENT_NAME } };
  const dictionaries = await tenant.transaction((tx) => pinnedDictionaries(tx, bigButton.id));
  const setup = await loadSetup(tenant, objectReader(tenant), services, dictionaries, Boolean(plan.dictionaries));
  const object = await scriptObject(tenant, plan.versionId, rows.script.path);
  const matrix = { id: null, name: plan.matrixName(rows.script), version: null, object };
  const capture = bigButton.options.capture ?? settings.options.capture;
  const options = { ...bigButton.options, ...settings.options, capture };
  return compileOrder(tenant, {
    setup,
    matrices: [matrix],
    options: earlierRunId ? await withFailedCases(tenant, earlierRunId, setup, matrix, options) : options,
    tags: [...settings.tags, ...tagsOf(bigButton)],
    autostart: settings.autostart,
    paused: false,
    keepFaulty: true,
    startedBy: bigButton.startedBy,
    rerunOf: earlierRunId ?? undefined,
    bigButtonId: bigButton.id,
  });
}

/** Never fails. */
export async function compileScript(tenant: Tenant, due: DueScript): Promise<CompiledScript> {
  try {
    return { ...due, order: await orderOf(tenant, due) };
  } catch (error) {
    if (error instanceof ApiError) return { ...due, fault: messageOf(error), mayPass: false };
    if (!(error instanceof OutOfTime))
      tenant.platform.logError(`preparing a script of the Big Button ${due.bigButton.id}`, error);
    return { ...due, fault: "The script could not be read. The server's log says why.", mayPass: true };
  }
}
