import { MAX_UNFINISHED_BIG_BUTTONS, type RoutineCleanupTarget, runOptionsSchema } from "@tarpon/shared/contracts";
import { type LibraryScript, placeholdersAt, type ScriptList, tagsOfLibrary } from "@tarpon/shared/library";
import { eq, max } from "drizzle-orm";
import manifest from "../../package.json" with { type: "json" };
import { lockWorkspace } from "../accounts/workspaces.ts";
import { only, type Sql } from "../db/database.ts";
import { bigButtonExecutors, bigButtonLists, bigButtonScripts, bigButtons } from "../db/schema/index.ts";
import { latestDictionaries } from "../documents/documents.ts";
import { ApiError } from "../http/errors.ts";
import type { OpenLibrary } from "../libraries/libraries.ts";
import type { Tenant } from "../platform/platform.ts";
import { seal } from "../platform/secrets.ts";
import { readSettings } from "../settings/settings.ts";
import { registerTags } from "../tags/registry.ts";
import { isUnfinished } from "./big-buttons.ts";
import { pinDictionaries } from "./dictionaries.ts";
import { historyKeyOf, lastDurations } from "./history.ts";
import { asNote } from "./turn.ts";

const ROWS_PER_INSERT = 1000;

export interface ChosenList extends ScriptList {
  scripts: (LibraryScript & { earlierRunId?: string | null })[];
}

export interface Creation {
  opened: OpenLibrary;
  libraryId: string;
  lists: ChosenList[];
  tags: string[];
  cleanup: RoutineCleanupTarget[];
  capture?: boolean;
  warnings: string[];
  startedBy: string;
  rerunOf?: string;
  idempotencyKey?: string;
  requestHash: string;
}

/** Refuses a key that came with another request: the earlier Big Button's pass would say nothing of this one. */
export async function findRepeat(tx: Sql, key: string | undefined, requestHash: string): Promise<string | undefined> {
  if (key === undefined) return undefined;
  const [earlier] = await tx.select().from(bigButtons).where(eq(bigButtons.idempotencyKey, key));
  if (!earlier || earlier.requestHash === requestHash) return earlier?.id;
  throw new ApiError(
    "conflict",
    `This idempotency key started Big Button ${earlier.number}, with other files or options.`,
  );
}

async function inBatches<Row>(rows: Row[], insert: (batch: Row[]) => Promise<unknown>): Promise<void> {
  for (let from = 0; from < rows.length; from += ROWS_PER_INSERT)
    await insert(rows.slice(from, from + ROWS_PER_INSERT));
}

async function insertLists(tx: Sql, bigButtonId: string, { lists, opened }: Creation): Promise<void> {
  const durations = await lastDurations(tx, opened.name);
  const listRows = lists.map(({ line, name, executor, priority, rejection, scripts }) => ({
    bigButtonId,
    line,
    name,
    state: rejection === undefined ? ("QUEUED" as const) : ("REJECTED" as const),
    pinnedTo: executor === undefined ? null : asNote(executor),
    priority,
    expectedSeconds: scripts.reduce((sum, script) => sum + (durations.get(historyKeyOf(script)) ?? 0), 0),
  }));
  const scriptRows = lists.flatMap(({ line: listLine, rejection, scripts }) =>
    scripts.map((script) => ({
      bigButtonId,
      line: script.line,
      listLine,
      name: script.name,
      historyKey: script.earlierRunId ? null : historyKeyOf(script),
      earlierRunId: script.earlierRunId,
      ...(rejection !== undefined && { status: "REJECTED" as const, cause: asNote(rejection) }),
    })),
  );
  await inBatches(listRows, (batch) => tx.insert(bigButtonLists).values(batch));
  await inBatches(scriptRows, (batch) => tx.insert(bigButtonScripts).values(batch));
}

const countScripts = (lists: ChosenList[]) => lists.reduce((sum, { scripts }) => sum + scripts.length, 0);

/** Stores a queued Big Button with all that it will run, and returns its id. */
export async function createBigButton(tenant: Tenant, tx: Sql, creation: Creation): Promise<string> {
  const { opened, lists, libraryId, cleanup, warnings, startedBy, rerunOf, idempotencyKey, requestHash } = creation;
  await lockWorkspace(tx);
  const repeated = await findRepeat(tx, idempotencyKey, requestHash);
  if (repeated) return repeated;
  if ((await tx.$count(bigButtons, isUnfinished)) >= MAX_UNFINISHED_BIG_BUTTONS) {
    const remedy = "Let some finish, or interrupt them.";
    throw new ApiError("limit_reached", `${MAX_UNFINISHED_BIG_BUTTONS} Big Buttons are unfinished. ${remedy}`);
  }
  const { last } = only(await tx.select({ last: max(bigButtons.number) }).from(bigButtons));
  const { failUnexpected, precision, similarOrder } = await readSettings(tx);
  const placeholders = placeholdersAt(new Date(), manifest.version);
  const inserted = tx.insert(bigButtons).values({
    number: (last ?? 0) + 1,
    idempotencyKey,
    requestHash,
    libraryId,
    libraryName: opened.name,
    libraryVersionId: opened.versionId,
    startedBy,
    rerunOf,
    tags: [...new Set(creation.tags)],
    placeholders,
    reportsFolder: opened.library.reportsFolder,
    options: runOptionsSchema.parse({ failUnexpected, precision, similarOrder, capture: creation.capture }),
    sealedVariableSets: seal(tenant, opened.secrets.variableSets),
    cleanup,
    warnings,
    scripts: countScripts(lists),
    endedScripts: countScripts(lists.filter(({ rejection }) => rejection !== undefined)),
  });
  const { id } = only(await inserted.returning({ id: bigButtons.id }));
  const executors = opened.library.executors.map(({ line, name }) => ({ bigButtonId: id, line, name }));
  await tx.insert(bigButtonExecutors).values(executors);
  await insertLists(tx, id, creation);
  await pinDictionaries(tx, id, opened.dictionaries ?? (await latestDictionaries(tx)));
  await registerTags(tx, tagsOfLibrary(opened.library, placeholders));
  return id;
}
