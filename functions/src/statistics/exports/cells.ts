import type { CaseRun, HistoryRun } from "@tarpon/shared/contracts";
import { bugName, caseName } from "@tarpon/shared/report";
import { type Cell, csvHeader, csvRow } from "../../files/csv-rows.ts";
import { clockOf } from "../days.ts";

export type Columns<Item> = Record<string, (item: Item) => Cell | null | undefined>;

export async function* csvOf<Item>(
  columns: Columns<Item>,
  items: Iterable<Item> | AsyncIterable<Item>,
): AsyncGenerator<string> {
  const readers = Object.values(columns);
  yield csvHeader(Object.keys(columns));
  for await (const item of items) yield csvRow(readers.map((read) => read(item) ?? ""));
}

/** Writes an ISO time as a spreadsheet reads it. */
export type TimeCell = (time: string | null) => string;

export function timeCellIn(timeZone: string): TimeCell {
  const clock = clockOf(timeZone);
  return (time) => (time ? clock(Date.parse(time)) : "");
}

/** As `1:02:03.004`. */
export function durationCell(seconds: number): string {
  const millis = Math.round(Math.min(Math.max(seconds, 0), 1e12) * 1000);
  return `${Math.floor(millis / 3_600_000)}${new Date(millis % 3_600_000).toISOString().slice(13, 23)}`;
}

export const secondsCell = (seconds: number | null) => (seconds === null ? "" : Number(seconds.toFixed(3)));

/** Never `EXECUTED`, which a reader would take for a pass. */
export function runStatusCell({ outcome, status, conditionallyPassed }: HistoryRun): string {
  if (outcome === "passed") return conditionallyPassed > 0 ? "CONDITIONALLY_PASSED" : "PASSED";
  if (outcome === "failed") return "FAILED";
  if (outcome === "empty") return "NO_CASES";
  return status === "EXECUTED" ? "INCOMPLETE" : status;
}

export function caseCell({ type, id, repeat }: Pick<CaseRun, "type" | "id" | "repeat">): string {
  const name = type === "TestCase" ? id : `${caseName({ id: "", type, matrixOrder: 0 })} ${id}`;
  return repeat > 0 ? `${name} (${repeat + 1})` : name;
}

export const bugsCell = ({ bugs }: CaseRun, reproduced: boolean) =>
  bugs
    .filter((bug) => bug.reproduced === reproduced)
    .map(bugName)
    .join("\n");

function actionsCell(rows: CaseRun["failedRows"], count: number): string {
  const lines = rows.map(({ row, action, service, messageType, tag, status, reason }) => {
    const what = [tag && `[${tag}]`, action, service, messageType].filter(Boolean).join(" ");
    return `Row ${row}, ${what}: ${reason ?? status}`;
  });
  return [...lines, ...(count > rows.length ? [`And ${count - rows.length} more`] : [])].join("\n");
}

export const failedActionsCell = ({ failedRows, failedActions }: CaseRun) => actionsCell(failedRows, failedActions);
export const taggedActionsCell = ({ taggedRows, taggedActions }: CaseRun) => actionsCell(taggedRows, taggedActions);
