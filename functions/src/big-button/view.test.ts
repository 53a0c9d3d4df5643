import { randomUUID } from "node:crypto";
import { bigButtonViewSchema, MAX_NAME_LENGTH } from "@tarpon/shared/contracts";
import { MAX_LIBRARY_EXECUTORS, MAX_LIBRARY_LISTS, MAX_LIBRARY_SCRIPTS } from "@tarpon/shared/library";
import { expect, test } from "vitest";
import { asNote, MAX_WARNINGS } from "./turn.ts";
import { presentView } from "./view.ts";

const COUNTS = { passed: 100_000, conditionallyPassed: 100_000, failed: 0 };
const times = (length, make) => Array.from({ length }, (_, index) => make(index));

function factsOf({ name, note, lists, scripts }) {
  const run = { runId: randomUUID(), runNumber: 1_000_000, plannedCases: 200_000, seconds: 12345.678, ...COUNTS };
  const script = { name, status: "CONNECTION_FAILED", cause: note, executor: name, ...run };
  const executor = { name, step: "DONE", fault: note, environmentId: null };
  return {
    bigButton: {
      ...{ id: randomUUID(), number: 1, libraryId: randomUUID(), libraryName: name, startedBy: name, rerunOf: null },
      ...{ phase: "RUNNING", outcome: null, error: note, interrupted: false, waitingFor: null, tags: [] },
      ...{ scripts: lists * scripts, endedScripts: 0, passedScripts: 0, ...COUNTS },
      ...{ warnings: times(MAX_WARNINGS, () => note), createdAt: new Date(), startedAt: null, finishedAt: null },
    },
    executors: times(MAX_LIBRARY_EXECUTORS, () => ({ executor, runner: null })),
    lists: times(lists, (line) => ({
      ...{ line, name, state: "FINISHED", priority: 0, pinnedTo: name, executor: name },
      scripts: times(scripts, (index) => ({ ...script, line: 10_000 + line * scripts + index })),
      get tallies() {
        return this.scripts.map((each) => ({ ...each, scripts: 1 }));
      },
    })),
    liveRuns: [],
  };
}

test("the largest library's view fits an answer, with every script", () => {
  const facts = factsOf({
    name: "株".repeat(MAX_NAME_LENGTH),
    note: asNote("\x01".repeat(5000)),
    lists: MAX_LIBRARY_LISTS,
    scripts: MAX_LIBRARY_SCRIPTS / MAX_LIBRARY_LISTS,
  });
  const view = bigButtonViewSchema.parse(presentView(facts, { scripts: "all" }));
  expect(Buffer.byteLength(JSON.stringify(view))).toBeLessThan(5.5e6);
  expect(view.lists.flatMap(({ scripts }) => scripts)).toHaveLength(MAX_LIBRARY_SCRIPTS);
  expect(view.lists[0].scripts[0].name).toMatch(/^株+…$/);
  expect(presentView(facts, { scripts: "all", list: 7 }).lists[7].scripts[0].name).toMatch(/^株{7}/);
});

test("a view shows the scripts that were asked for, and counts them all", () => {
  const facts = factsOf({ name: "n", note: "why", lists: 2, scripts: 3 });
  Object.assign(facts.lists[0].scripts[0], { status: "EXECUTED" });
  Object.assign(facts.lists[0].scripts[1], { status: null });
  const shown = (query) => presentView(facts, query).lists.map(({ scripts }) => scripts.length);
  expect(shown({ scripts: "all" })).toEqual([3, 3]);
  expect(shown({ scripts: "failed" })).toEqual([1, 3]);
  expect(shown({ scripts: "all", list: 1 })).toEqual([0, 3]);
  expect(presentView(facts, { scripts: "none" }).lists[0]).toMatchObject({
    scripts: [],
    scriptCounts: { total: 3, ended: 2, passed: 1, failed: 1 },
  });
});
