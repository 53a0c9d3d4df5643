import type { CaseRun, HistoryRun } from "@tarpon/shared/contracts";
import { attributesOf, describeBug, element, testCaseElement, uniqueNamer } from "@tarpon/shared/report";
import { caseCell, failedActionsCell, runStatusCell } from "./cells.ts";
import type { HistoryLine } from "./walks.ts";

const SUITE_END = "  </testsuite>\n";

/** A run without a verdict is an error of its own, or its passed cases would make it look green. */
function suiteStart(run: HistoryRun, name: string): string {
  const { number: id, passed, conditionallyPassed, failed: failures, reason } = run;
  const errors = reason === null ? 0 : 1;
  const counts = { tests: passed + conditionallyPassed + failures + errors, failures, errors, skipped: 0 };
  const start = `  <testsuite${attributesOf({ name, id, ...counts, time: run.seconds.toFixed(3), timestamp: run.ranAt.slice(0, 19), hostname: run.runner })}>\n`;
  if (reason === null) return start;
  const error = element("error", { message: reason, type: runStatusCell(run) }, [reason]);
  return start + testCaseElement({ name: "The run", classname: name, time: "0.000" }, [error]);
}

function caseElement(testCase: CaseRun, name: string, classname: string): string {
  const message = testCase.reason ?? "The case failed";
  return testCaseElement({ name, classname, time: testCase.seconds.toFixed(3) }, [
    ...(testCase.status === "FAILED"
      ? [element("failure", { message, type: "FAILED" }, [failedActionsCell(testCase) || message])]
      : []),
    ...(testCase.bugs.length > 0 ? [element("system-out", {}, testCase.bugs.map(describeBug))] : []),
  ]);
}

/** A suite for each run, and in it a test for each case that counts, named by its description. */
export async function* historyJUnit(lines: AsyncIterable<HistoryLine>, title: string): AsyncGenerator<string> {
  yield `<?xml version="1.0" encoding="UTF-8"?>\n<testsuites${attributesOf({ name: title })}>\n`;
  const nameSuite = uniqueNamer();
  let suite: { name: string; nameCase: (wanted: string) => string } | undefined;
  for await (const { run, testCase } of lines) {
    if (!testCase || !suite) {
      if (suite) yield SUITE_END;
      suite = { name: nameSuite(run.matrix), nameCase: uniqueNamer() };
      if (run.reason !== null) suite.nameCase("The run");
      yield suiteStart(run, suite.name);
    } else if (!testCase.uncounted) {
      yield caseElement(testCase, suite.nameCase(testCase.description || caseCell(testCase)), suite.name);
    }
  }
  yield `${suite ? SUITE_END : ""}</testsuites>\n`;
}
