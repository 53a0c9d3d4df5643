import type { KnownBug } from "../message/index.ts";
import type { BugReport } from "../report/model.ts";
import { type Comparison, forEachComparison, worstOf } from "./comparison.ts";

export const bugKey = ({ subject, categories }: KnownBug) => [subject, ...categories].join("\n").toLowerCase();

const shows = ({ reproduced }: Comparison, key: string) => reproduced?.some((bug) => bugKey(bug) === key) === true;

function settleStatus(comparison: Comparison): void {
  if (!comparison.children) return;
  comparison.children.forEach(settleStatus);
  if (worstOf(comparison.children) === "FAILED") comparison.status = "FAILED";
}

/** A bug named on several fields must show on all of them or none: anything between is some other fault. */
export function failPartialBugs(message: Comparison): void {
  const fieldsByBug = new Map<string, { bug: KnownBug; fields: Comparison[] }>();
  forEachComparison(message, (field) => {
    for (const bug of field.named ?? []) {
      const entry = fieldsByBug.get(bugKey(bug)) ?? { bug, fields: [] };
      entry.fields.push(field);
      fieldsByBug.set(bugKey(bug), entry);
    }
  });
  for (const [key, { bug, fields }] of fieldsByBug) {
    const showing = fields.filter((field) => shows(field, key)).length;
    if (showing === 0 || showing === fields.length) continue;
    for (const field of fields) {
      field.status = "FAILED";
      field.hint = `The known bug "${bug.subject}" shows on only some of the fields that name it`;
    }
  }
  settleStatus(message);
}

/** Adds to `reports`; a bug counts as reproduced if it was anywhere. */
export function mergeBugs(reports: Map<string, BugReport>, bugs: Iterable<BugReport>): void {
  for (const bug of bugs) if (!reports.get(bugKey(bug))?.reproduced) reports.set(bugKey(bug), bug);
}

/** Each known bug that the comparison named, and whether it showed. */
export function bugsOf(comparison: Comparison): BugReport[] | undefined {
  let reports: Map<string, BugReport> | undefined;
  forEachComparison(comparison, (field) => {
    if (!field.named?.length) return;
    reports ??= new Map();
    const isExcused = field.status === "CONDITIONALLY_PASSED";
    mergeBugs(
      reports,
      field.named.map((bug) => ({
        subject: bug.subject,
        categories: bug.categories,
        reproduced: isExcused && shows(field, bugKey(bug)),
      })),
    );
  });
  return reports && [...reports.values()];
}
