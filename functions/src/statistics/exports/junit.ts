import type { CaseRun, HistoryRun } from "@tarpon/shared/contracts";
import { attributesOf, describeBug, element, testCaseElement, uniqueNamer } from "@tarpon/shared/report";
import { caseCell, failedActionsCell, runStatusCell } from "./cells.ts";
import type { HistoryLine } from "./walks.ts";

const SUITE_END = "  </testsuite>\n";

interface Suite {
  name: string;
  package: string;
  /** Jenkins reads the last dot as the end of the package, and keeps a test's history by this. */
  classname: string;
  nameCase(wanted: string): string;
}

/** A run without a verdict is an error of its own, or its passed cases would make it look green. */
function suiteStart(run: HistoryRun, { classname, nameCase, ...names }: Suite): string {
  const { number: id, passed, conditionallyPassed, failed: failures, reason } = run;
  const errors = reason === null ? 0 : 1;
  const counts = { tests: passed + conditionallyPassed + failures + errors, failures, errors, skipped: 0 };
  const times = { time: run.seconds.toFixed(3), timestamp: run.ranAt.slice(0, 19) };
  const start = `  <testsuite${attributesOf({ ...names, id, ...counts, ...times, hostname: run.runner })}>\n`;
  if (reason === null) return start;
  const error = element("error", { message: reason, type: runStatusCell(run) }, [reason]);
  return start + testCaseElement({ name: nameCase("The run"), classname, time: "0.000" }, [error]);
}

function caseElement(testCase: CaseRun, { classname, nameCase }: Suite): string {
  const { status, description, seconds, bugs } = testCase;
  const message = testCase.reason ?? "The case failed";
  const failure = element("failure", { message, type: "FAILED" }, [failedActionsCell(testCase) || message]);
  return testCaseElement({ name: nameCase(description || caseCell(testCase)), classname, time: seconds.toFixed(3) }, [
    ...(status === "FAILED" ? [failure] : []),
    ...(bugs.length > 0 ? [element("system-out", {}, bugs.map(describeBug))] : []),
  ]);
}

/** A suite for each run, and in it a test for each case that counts, named by its description. */
export async function* historyJUnit(lines: AsyncIterable<HistoryLine>, title: string): AsyncGenerator<string> {
  yield `<?xml version="1.0" encoding="UTF-8"?>\n<testsuites${attributesOf({ name: title })}>\n`;
  const [nameSuite, nameClass] = [uniqueNamer(), uniqueNamer()];
  let suite: Suite | undefined;
  for await (const { run, testCase } of lines) {
    if (testCase && suite) {
      if (!testCase.uncounted) yield caseElement(testCase, suite);
      continue;
    }
    if (suite) yield SUITE_END;
    const classname = nameClass(`${title}.${run.matrix.replaceAll(".", "_")}`);
    suite = { name: nameSuite(run.matrix), package: title, classname, nameCase: uniqueNamer() };
    yield suiteStart(run, suite);
  }
  yield `${suite ? SUITE_END : ""}</testsuites>\n`;
}
