import { DOMParser } from "@xmldom/xmldom";
import fc from "fast-check";
import Papa from "papaparse";
import { describe, expect, test } from "vitest";
import {
  exitCodeOfLibrary,
  libraryJUnit,
  nextList,
  placeholdersAt,
  reactionTo,
  reportFolders,
  SCRIPT_STATUSES,
  summaryCsv,
  verdictOfLibrary,
} from "./index.ts";

const script = (status, passed = 0, conditionallyPassed = 0, failed = 0) => ({
  name: "s",
  status,
  passed,
  conditionallyPassed,
  failed,
});
const list = (...scripts) => ({ name: "l", state: "FINISHED", scripts });
const PASS = script("EXECUTED", 1);

function elementsOf(xml, name) {
  const onError = (_, message) => expect.fail(message);
  return [...new DOMParser({ onError }).parseFromString(xml, "text/xml").getElementsByTagName(name)];
}

test.each([
  [[list(PASS), list(PASS)], "PASSED", 0],
  [[list(PASS), list(script("EXECUTED", 0, 1))], "CONDITIONALLY_PASSED", 0],
  [[list(script("EXECUTED", 9, 1, 1), script("SKIPPED"))], "FAILED", 1],
  [[list(PASS), list(script("REJECTED"))], "FAILED", 2],
  [[list(PASS, script("INIT_FAILED"))], "FAILED", 2],
  [[list(PASS, script("EXECUTED"))], "FAILED", 2],
  [[list(PASS), list()], "FAILED", 2],
  [[], "FAILED", 2],
  [[list(PASS, script("SKIPPED"))], "FAILED", 3],
  [[list(PASS, script(null))], "FAILED", 3],
  [[list(script("CONNECTION_FAILED", 5))], "FAILED", 3],
  [[list(script("INTERRUPTED", 5))], "FAILED", 3],
])("library %# is judged alike by verdict, exit code and JUnit", (lists, verdict, code) => {
  expect([verdictOfLibrary(lists), exitCodeOfLibrary(lists)]).toEqual([verdict, code]);
  expect(/<(failure|error) /.test(libraryJUnit("bb", lists))).toBe(code !== 0);
});

test("only the cell of the verdict acts", () => {
  const triggers = { passed: ["send_email"], conditionallyPassed: [], failed: ["skip", "interrupt"] };
  expect(["PASSED", "CONDITIONALLY_PASSED", "FAILED"].map((verdict) => reactionTo(triggers, verdict))).toEqual([
    { interrupt: false, skip: false, sendEmail: true },
    { interrupt: false, skip: false, sendEmail: false },
    { interrupt: true, skip: true, sendEmail: false },
  ]);
});

test("an executor takes its pinned lists, then by priority, length and line", () => {
  let waiting = [
    { line: 1, priority: 0 },
    { line: 2, priority: 0 },
    { line: 3, priority: 0, expectedSeconds: 5 },
    { line: 4, priority: 0, expectedSeconds: 60 },
    { line: 5, priority: 1, expectedSeconds: 1 },
    { line: 6, priority: -1, executor: "me" },
    { line: 7, priority: 9, executor: "other" },
    { line: 8, priority: 9, triedBy: ["me"] },
  ];
  const order = [];
  for (let next = nextList(waiting, "me"); next; next = nextList(waiting, "me")) {
    order.push(next.line);
    waiting = waiting.filter((each) => each !== next);
  }
  expect(order).toEqual([6, 5, 4, 3, 1, 2]);
});

test("the summary has Sailfish's rows, in its order", () => {
  const finished = (name, executor, second) => ({
    ...list(),
    name,
    executor,
    finishedAt: `2024-01-01T00:00:0${second}Z`,
  });
  const lists = [
    { name: "queued", state: "QUEUED", scripts: [script(null)] },
    { name: "running", state: "RUNNING", executor: "z", scripts: [] },
    finished("on a", "a", 9),
    finished("older on z", "z", 1),
    { ...finished("newer on z", "z", 2), scripts: [{ ...script("EXECUTED", 4, 0, 1), name: "007" }] },
    { name: "a, b", state: "REJECTED", scripts: [{ ...script("REJECTED"), name: "=1+A1" }] },
  ];
  expect(summaryCsv(lists, ["z", "a"]).split('\n"",,,,\n')).toEqual([
    'Script List,Status,Num. Passed,Num. Cond. Passed,Num. Failed\n"a, b",,,,\n"\t=1+A1",REJECTED,0,0,0',
    "newer on z,,,,\n007,EXECUTED,4,0,1",
    "older on z,,,,",
    "on a,,,,",
    "running,,,,",
    "queued,,,,\ns,,0,0,0",
    "",
  ]);
});

test("JUnit lists the cases, keeps namesakes apart, and says why a script stopped", () => {
  const cases = [
    { id: "T1", description: "", status: "PASSED", seconds: 1 },
    { id: "T1", description: "", status: "FAILED", seconds: 0.5, failure: { row: 4, reason: "1 < 2" } },
  ];
  const xml = libraryJUnit("bb", [list({ ...script("INTERRUPTED", 1, 0, 1), cases, cause: "Why." }, PASS)]);
  const rows = elementsOf(xml, "testcase").map((each) =>
    [each.getAttribute("classname"), each.getAttribute("name"), each.children[0]?.getAttribute("message")].join("|"),
  );
  expect(rows).toEqual([
    "l.s|T1|",
    "l.s|T1 (2)|Row 4: 1 < 2",
    "l.s|The script|The run was interrupted: Why.",
    "l.s (2)|The script|",
  ]);
  expect(xml).toContain('<testsuites name="bb" tests="4" failures="1" errors="1" time="1.500">');
});

describe("for any results", () => {
  const name = fc.oneof(
    fc.string({ unit: "binary", maxLength: 6 }),
    fc.constantFrom("a", "A", "..", "=x", 'a,"b', "con", "junit.xml"),
  );
  const count = fc.constantFrom(0, 0, 0, 1);
  const status = fc.oneof({ weight: 5, arbitrary: fc.constant("EXECUTED") }, fc.constantFrom(null, ...SCRIPT_STATUSES));
  // The cases may be only some of those counted.
  const cases = fc.array(fc.record({ id: name, description: name, status: fc.constant("PASSED") }), { maxLength: 2 });
  const scripts = fc.array(
    fc.record({ name, status, passed: fc.nat(3), conditionallyPassed: count, failed: count, cases }),
    { maxLength: 3 },
  );
  const lists = fc.array(fc.record({ name, state: fc.constant("FINISHED"), scripts }), { maxLength: 3 });
  const holds = (check) => fc.assert(fc.property(lists, check), { seed: 7, numRuns: 300 });

  test("JUnit is well formed, and green exactly when every script ran and passed", () =>
    holds((all) => {
      const ran = (each) => each.status === "EXECUTED" && !each.failed && each.passed + each.conditionallyPassed > 0;
      const isPass = all.length > 0 && all.every((each) => each.scripts.length > 0 && each.scripts.every(ran));
      const [root] = elementsOf(libraryJUnit("bb", all), "testsuites");
      const faults = ["failure", "error"].map((kind) => root.getElementsByTagName(kind).length);
      expect(faults).toEqual(["failures", "errors"].map((total) => Number(root.getAttribute(total))));
      expect([faults.join() === "0,0", exitCodeOfLibrary(all) === 0]).toEqual([isPass, isPass]);
    }));

  test("the summary has five cells a row, and no formula", () =>
    holds((all) => {
      const { data, errors } = Papa.parse(summaryCsv(all, []).slice(0, -1), { delimiter: ",", newline: "\n" });
      expect(errors).toEqual([]);
      expect(data.map((cells) => cells.length)).toEqual(
        Array(1 + all.flatMap((each) => [0, 0, ...each.scripts]).length).fill(5),
      );
      for (const [cell] of data) expect(cell).toMatch(/^(="[^"]*"$|[^=+@-]|-[\d.]+$|$)/);
    }));

  test("each script has a report folder of its own, inside the output", () =>
    holds((all) => {
      let line = 0;
      const numbered = (each) => ({ ...each, line: ++line });
      const scriptLists = all.map((each) => ({ ...numbered(each), scripts: each.scripts.map(numbered) }));
      const folders = [
        ...reportFolders({ reportsFolder: "/../${date}", scriptLists }, placeholdersAt(new Date(0), "1")).values(),
      ];
      expect(new Set(folders.map((folder) => folder.toLowerCase())).size).toBe(line - all.length);
      for (const folder of folders) expect(folder).toMatch(/^__\/1970_01_01(\/[^./\\\0][^/\\\0]*){2}$/);
    }));
});
