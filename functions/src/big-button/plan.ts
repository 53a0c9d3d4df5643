import { MAX_NAME_LENGTH } from "@tarpon/shared/contracts";
import { baseNameOf } from "@tarpon/shared/files";
import type { LibraryExecutor, LibraryScript, LibrarySecrets, ScriptList } from "@tarpon/shared/library";
import { LRUCache } from "lru-cache";
import type { Sql } from "../db/database.ts";
import { found } from "../http/errors.ts";
import { type OpenLibrary, openVersionIn } from "../libraries/libraries.ts";
import type { Tenant } from "../platform/platform.ts";
import { unseal } from "../platform/secrets.ts";
import type { BigButtonRow } from "./big-buttons.ts";

/** The version of a library that a Big Button runs, with its rows by line. */
export interface Plan extends OpenLibrary {
  executor(line: number): LibraryExecutor;
  list(line: number): ScriptList;
  script(line: number): LibraryScript;
  /** Statistics know a matrix by its name, so two files of one name go by their paths. */
  matrixName(script: LibraryScript): string;
}

// A plan never changes, may take megabytes, and is needed after every script.
const recent = new LRUCache<string, Plan>({ max: 20, ttl: 10 * 60_000, ttlAutopurge: true });

function byLine<Row extends { line: number }>(rows: readonly Row[], what: string): (line: number) => Row {
  const index = new Map(rows.map((row) => [row.line, row]));
  return (line) => found(index.get(line), `${what} in the library`);
}

function matrixNamer(scripts: readonly LibraryScript[]): Plan["matrixName"] {
  const namesakes = new Map<string, number>();
  for (const path of new Set(scripts.map((script) => script.path))) {
    namesakes.set(baseNameOf(path), (namesakes.get(baseNameOf(path)) ?? 0) + 1);
  }
  return ({ path }) =>
    [...(namesakes.get(baseNameOf(path)) === 1 ? baseNameOf(path) : path)].slice(-MAX_NAME_LENGTH).join("");
}

function planOf(opened: OpenLibrary): Plan {
  const { executors, scriptLists } = opened.library;
  const scripts = scriptLists.flatMap((list) => list.scripts);
  return {
    ...opened,
    executor: byLine(executors, "executor"),
    list: byLine(scriptLists, "script list"),
    script: byLine(scripts, "script"),
    matrixName: matrixNamer(scripts),
  };
}

export async function loadPlan(tenant: Tenant, tx: Sql, bigButton: BigButtonRow): Promise<Plan> {
  const { id, libraryVersionId, sealedVariableSets } = bigButton;
  const known = recent.get(id);
  if (known) return known;
  if (!libraryVersionId || !sealedVariableSets) throw new Error("It is no longer kept.");
  const opened = await openVersionIn(tenant, tx, libraryVersionId);
  const variableSets = unseal<LibrarySecrets["variableSets"]>(tenant, sealedVariableSets);
  const plan = planOf({ ...opened, secrets: { ...opened.secrets, variableSets } });
  recent.set(id, plan);
  return plan;
}
