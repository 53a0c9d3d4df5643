import type { RunStatus, Verdict } from "@tarpon/shared/report";

export const MAX_TOLD_LISTS = 200;
export const MAX_TOLD_SCRIPTS = 200;
const MAX_TOLD_LENGTH = 300;

export interface Counts {
  passed: number;
  conditionallyPassed: number;
  failed: number;
}

export interface ScriptResult extends Counts {
  name: string;
  /** As in the summary: a run's status, `SKIPPED`, `REJECTED` and so on, or null if it was not reached. */
  status: string | null;
  /** Anything that did not run to its end has `FAILED`. */
  verdict: Verdict;
  cause?: string | null;
}

export interface ListResult {
  name: string;
  executor: string | null;
  status: string;
  scripts: ScriptResult[];
}

export interface BigButtonName {
  id: string;
  number: number;
  library: string;
}

export interface Completion {
  /** `Finished` or `Error`. */
  status: string;
  verdict: Verdict;
  /** Why it ended early. */
  error?: string | null;
}

export interface Action {
  action: "send_email" | "interrupt";
  /** The row that asked for it, and how that ended. */
  level: "script" | "list";
  name: string;
  verdict: Verdict;
}

/** Results, cut to a size that a mail and a webhook can carry. The totals are of them all. */
export interface Results {
  cases: Counts;
  scriptCount: number;
  failedScriptCount: number;
  listCount: number;
  lists: (Omit<ListResult, "scripts"> & Counts & { failedScripts: number })[];
  scripts: (ScriptResult & { list: string })[];
}

export interface RunNews extends Counts {
  runId: string;
  number: number;
  matrix: string;
  status: RunStatus;
  stopRequested?: boolean;
  bigButtonId?: string | null;
}

export interface ScheduleNews {
  schedule: { id: string; name: string };
  library: string;
  dueAt: string;
  cause: string;
  /** Its Big Button exists, and will run in its turn. */
  queued?: boolean;
}

type Told<Type, Payload> = { type: Type; payload: { format: 1 } & { [Key in keyof Payload]: Payload[Key] } };

/** What a row of the outbox holds. */
export type News =
  | Told<"run.finished", RunNews>
  | Told<"big_button.finished", { bigButton: BigButtonName } & Completion & Results>
  | Told<"big_button.action", { bigButton: BigButtonName } & Action & Results>
  | Told<"schedule.failed", ScheduleNews>;

const shorten = (text: string) =>
  text.length > MAX_TOLD_LENGTH ? `${text.slice(0, MAX_TOLD_LENGTH - 1).replace(/[\ud800-\udbff]$/, "")}…` : text;

function total(all: readonly Counts[]): Counts {
  const sum = (key: keyof Counts) => all.reduce((so, counts) => so + counts[key], 0);
  return { passed: sum("passed"), conditionallyPassed: sum("conditionallyPassed"), failed: sum("failed") };
}

const hasFailed = ({ verdict }: ScriptResult) => verdict === "FAILED";

/** In their own order. Where there are too many, the failed ones have the first claim to a place. */
function choose<Item>(items: readonly Item[], most: number, isFailed: (item: Item) => boolean): Item[] {
  const chosen = new Set([...items.filter(isFailed), ...items.filter((item) => !isFailed(item))].slice(0, most));
  return items.filter((item) => chosen.has(item));
}

export function tabulate(lists: readonly ListResult[]): Results {
  const all = lists.flatMap(({ name, scripts }) => scripts.map((script) => ({ ...script, list: name })));
  return {
    cases: total(all),
    scriptCount: all.length,
    failedScriptCount: all.filter(hasFailed).length,
    listCount: lists.length,
    lists: choose(lists, MAX_TOLD_LISTS, ({ scripts }) => scripts.some(hasFailed)).map((list) => ({
      name: shorten(list.name),
      executor: list.executor && shorten(list.executor),
      status: list.status,
      ...total(list.scripts),
      failedScripts: list.scripts.filter(hasFailed).length,
    })),
    scripts: choose(all, MAX_TOLD_SCRIPTS, hasFailed).map((script) => ({
      list: shorten(script.list),
      name: shorten(script.name),
      status: script.status,
      verdict: script.verdict,
      ...total([script]),
      cause: script.cause ? shorten(script.cause) : null,
    })),
  };
}
