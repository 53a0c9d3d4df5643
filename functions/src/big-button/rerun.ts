import type { BigButton, BigButtonRerun } from "@tarpon/shared/contracts";
import { verdictOfScript } from "@tarpon/shared/library";
import { lockWorkspace } from "../accounts/workspaces.ts";
import { ApiError } from "../http/errors.ts";
import { openVersionAfresh } from "../libraries/libraries.ts";
import type { Tenant } from "../platform/platform.ts";
import { fingerprint } from "../runs/idempotency.ts";
import { advanceAndFind } from "./advance.ts";
import { findBigButtonRow, type ScriptRow } from "./big-buttons.ts";
import { type ChosenList, createBigButton, findRepeat } from "./creation.ts";
import { selectScripts } from "./results.ts";

/** A rejected list stays in, and so keeps the rerun from passing. */
function chooseLists(lists: ChosenList[], earlier: ScriptRow[], { scripts, cases }: BigButtonRerun): ChosenList[] {
  const byLine = new Map(earlier.map((script) => [script.line, script]));
  return lists.flatMap((list) => {
    const chosen = list.scripts.flatMap((script) => {
      const before = byLine.get(script.line);
      const hasFailed = before && verdictOfScript(before) === "FAILED";
      if (scripts === "failed" && !hasFailed) return [];
      return {
        ...script,
        earlierRunId: hasFailed && cases === "failed" ? (before.runId ?? before.earlierRunId) : null,
      };
    });
    return chosen.length > 0 || list.rejection !== undefined ? { ...list, scripts: chosen } : [];
  });
}

/** Runs the very version of the library that a finished Big Button had, with its tags. */
export async function rerunBigButton(
  tenant: Tenant,
  rerunOf: string,
  request: BigButtonRerun,
  startedBy: string,
): Promise<BigButton> {
  const { idempotencyKey, scripts, cases } = request;
  const requestHash = fingerprint(tenant, [rerunOf, scripts, cases]);
  const id = await tenant.transaction(async (tx) => {
    await lockWorkspace(tx);
    const { number, finishedAt, libraryId, libraryVersionId, tags, options } = await findBigButtonRow(tx, rerunOf);
    const repeated = await findRepeat(tx, idempotencyKey, requestHash);
    if (repeated) return repeated;
    if (!finishedAt) throw new ApiError("conflict", `Big Button ${number} has not finished.`);
    if (!libraryVersionId) throw new ApiError("conflict", `The library of Big Button ${number} is no longer kept.`);
    const opened = await openVersionAfresh(tenant, tx, libraryVersionId);
    const lists = chooseLists(opened.library.scriptLists, await selectScripts(tx, rerunOf), request);
    if (lists.length === 0) throw new ApiError("conflict", `No script of Big Button ${number} failed.`);
    if (lists.every(({ rejection }) => rejection !== undefined)) {
      const remedy = "Mend the library, and upload it again.";
      throw new ApiError("conflict", `Only rejected lists are left of Big Button ${number}. ${remedy}`);
    }
    const facts = { libraryId, tags, capture: options.capture, startedBy, rerunOf, idempotencyKey, requestHash };
    return createBigButton(tenant, tx, { ...facts, opened, lists, cleanup: [], warnings: [] });
  });
  return advanceAndFind(tenant, id);
}
