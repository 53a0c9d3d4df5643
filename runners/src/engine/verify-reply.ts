import { bugCellsOf } from "@tarpon/shared/analysis/known-bug-text";
import { bugsOf, type Comparison, compareMessages, describeComparison } from "@tarpon/shared/compare";
import { CellError } from "@tarpon/shared/matrix";
import type { BugReport, FieldComparison, Verdict } from "@tarpon/shared/report";
import type { Traffic } from "../services/index.ts";
import type { ReplyCheck } from "./action-context.ts";
import type { RunningRow } from "./running-row.ts";

const MOST_SHOWN = 10;
const LONGEST_QUOTATION = 200;

/** Each bug once: reproduced if any entry shows it. */
function merged(bugs: BugReport[]): BugReport[] | undefined {
  const byName = new Map<string, BugReport>();
  for (const bug of bugs) {
    const name = JSON.stringify([bug.subject, bug.categories]);
    if (!byName.get(name)?.reproduced) byName.set(name, bug);
  }
  return byName.size ? [...byName.values()] : undefined;
}

function difference({ expected = "", actual = "no value", hint }: FieldComparison): string {
  const [wanted, found] = [expected, actual].map((text) => text.slice(0, LONGEST_QUOTATION));
  return `Expected ${wanted}, but found ${found}${hint ? ` (${hint})` : ""}`;
}

/** `ActionContext.verify`. It starts afresh at each call, so that an action may try again. */
export function verifyReply(row: RunningRow, reply: Traffic, { count, expected, entries }: ReplyCheck): void {
  const { items, unreceivable } = row.run.inbox.listOf(row.serviceName, reply.admin);
  const messageId = (reply.unreceivable ? unreceivable : items).findLast(({ traffic }) => traffic === reply)?.id;
  Object.assign(row, {
    messageId,
    status: "PASSED",
    bugs: undefined,
    verifications: undefined,
    moreSimilar: undefined,
  });
  if (row.step.count) row.expectCount(count);

  const [[firstColumn] = []] = expected.entries();
  if (firstColumn === undefined) return;
  if (!entries.length) throw new CellError(firstColumn, "The result has no row to check.");
  const options = { tolerance: row.run.scope.tolerance, failUnexpected: "N" } as const;
  const comparisons = entries.map((entry) => compareMessages(entry, expected, options));
  const failed = comparisons.filter(({ status }) => status === "FAILED");
  const buggy = comparisons.filter(({ status }) => status === "CONDITIONALLY_PASSED");
  row.bugs = merged([...(row.bugs ?? []), ...comparisons.flatMap((comparison) => bugsOf(comparison) ?? [])]);
  if (buggy.length) row.status = "CONDITIONALLY_PASSED";

  const secretFields = new Set([...row.run.secrets.of(row.serviceName), ...(row.secretCells ?? [])]);
  const describe = (comparison: Comparison) =>
    describeComparison(comparison, { secretFields, withUnchecked: false, bugCells: bugCellsOf(comparison) });
  const shown = (failed.length ? failed : buggy.length ? buggy : comparisons).slice(0, MOST_SHOWN);
  if (messageId !== undefined) {
    row.verifications = () =>
      shown.map((each) => ({ messageId, status: each.status as Verdict, fields: describe(each) }));
  }
  const [first] = failed;
  if (!first) return;
  const field = describe(first).find(({ status }) => status === "FAILED") ?? { name: firstColumn, status: "FAILED" };
  const place = entries.length > 1 ? ` in row ${comparisons.indexOf(first) + 1} of ${entries.length}` : "";
  throw new CellError(field.name, `${difference(field)}${place}.`);
}
