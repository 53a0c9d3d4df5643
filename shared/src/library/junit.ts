import { attributesOf, element, testCaseElement, uniqueNamer } from "../report/junit-xml.ts";
import type { CaseResult } from "../report/result.ts";
import { describeBug } from "../report/wording.ts";
import { type ListResult, type ScriptResult, verdictOfLibrary, verdictOfScript } from "./outcome.ts";
import { describeFailedCases, faultOfScript } from "./wording.ts";

export const JUNIT_FILE = "junit.xml";

interface Test {
  name: string;
  seconds?: number | null;
  fault?: { element: "failure" | "error"; type: string; message: string };
  notes?: string[];
}

function testOfCase({ id, description, status, seconds, failure, bugs = [] }: CaseResult, index: number): Test {
  const name = [id || `Case ${index + 1}`, description].filter(Boolean).join(": ");
  const notes = [...(status === "CONDITIONALLY_PASSED" ? ["Conditionally passed"] : []), ...bugs.map(describeBug)];
  if (status === "PASSED" || status === "CONDITIONALLY_PASSED") return { name, seconds, notes };
  const { row, reason = "The case failed" } = failure ?? {};
  const message = row === undefined ? reason : `Row ${row}: ${reason}`;
  return { name, seconds, notes, fault: { element: "failure", type: "FAILED", message } };
}

/** What did not run is an error and never `<skipped>`, which CI servers count as green. */
function testsOf(script: ScriptResult): Test[] {
  const tests = (script.cases ?? []).map(testOfCase);
  const whole = { name: "The script", seconds: tests.length ? 0 : script.seconds };
  const fault = faultOfScript(script);
  if (fault) {
    const message = [fault, script.cause].filter(Boolean).join(": ");
    return [...tests, { ...whole, fault: { element: "error", type: script.status ?? "NOT_STARTED", message } }];
  }
  if (verdictOfScript(script) === "FAILED" && tests.filter((test) => test.fault).length < script.failed) {
    return [
      ...tests,
      { ...whole, fault: { element: "failure", type: "FAILED", message: describeFailedCases(script) } },
    ];
  }
  return tests.length ? tests : [whole];
}

const headlineOf = (message: string) => message.split("\n", 2).join(" ");
const timeOf = (seconds?: number | null) => (seconds ?? 0).toFixed(3);

function totalsOf(tests: readonly Test[]) {
  const count = (wanted: string) => tests.filter(({ fault }) => fault?.element === wanted).length;
  const seconds = tests.reduce((sum, test) => sum + (test.seconds ?? 0), 0);
  return { tests: tests.length, failures: count("failure"), errors: count("error"), time: timeOf(seconds) };
}

function suiteElement(suite: string, tests: readonly Test[]): string {
  const unique = uniqueNamer();
  const cases = tests.map(({ name, seconds, fault, notes = [] }) =>
    testCaseElement({ name: unique(name), classname: suite, time: timeOf(seconds) }, [
      ...(fault
        ? [element(fault.element, { message: headlineOf(fault.message), type: fault.type }, [fault.message])]
        : []),
      ...(notes.length ? [element("system-out", {}, notes)] : []),
    ]),
  );
  return `  <testsuite${attributesOf({ name: suite, ...totalsOf(tests), skipped: 0 })}>\n${cases.join("")}  </testsuite>\n`;
}

/** A suite for each script. It is green only if the library passed and there is no `fault`, such as an import error. */
export function libraryJUnit(name: string, lists: readonly ListResult[], fault?: string): string {
  const unique = uniqueNamer();
  const suites = lists.flatMap((list) =>
    list.scripts.map((script) => ({ name: unique(`${list.name}.${script.name}`), tests: testsOf(script) })),
  );
  const looksGreen = !suites.some(({ tests }) => tests.some((test) => test.fault));
  const unexplained = looksGreen && verdictOfLibrary(lists) === "FAILED" ? "A list ran no script" : undefined;
  const message = fault ?? unexplained;
  if (message) {
    suites.push({
      name: unique(name),
      tests: [{ name: "The library", fault: { element: "error", type: "FAILED", message } }],
    });
  }
  const totals = attributesOf({ name, ...totalsOf(suites.flatMap(({ tests }) => tests)) });
  const body = suites.map((suite) => suiteElement(suite.name, suite.tests)).join("");
  return `<?xml version="1.0" encoding="UTF-8"?>\n<testsuites${totals}>\n${body}</testsuites>\n`;
}
