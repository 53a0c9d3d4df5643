import { DOMParser } from "@xmldom/xmldom";
import { beforeAll, expect, test } from "vitest";
import { exported, rowsOfCsv, runOf } from "./asking.ts";
import { seedRuns } from "./seeding.ts";

const PERIOD = { from: "2025-03-01T00:00:00Z", to: "2025-03-02T00:00:00Z" };
const error = (message) => [
  { severity: "warning", message: "Only a warning." },
  { severity: "error", message },
];

/** Runs whose every figure is stated here by hand. */
export function verdictTests(platform) {
  let [user] = [];
  beforeAll(async () => {
    user = await platform.signUp();
  });
  const seed = (...runs) => seedRuns(platform.stack.platform.database, user.workspaceId, runs);
  const view = (name, query) => user.post(`/statistics/${name}`, query);
  const csv = async (request) => rowsOfCsv(await exported(platform, user, request));
  const inTurn = (matrix, verdicts, more = (_) => ({})) =>
    [...verdicts].map((verdict, index) => runOf(matrix, [{ verdict, ...more(index) }]));

  test("a run that did not reach its end reads as good nowhere", async () => {
    const tags = ["after"];
    await seed(
      runOf("ends-lost", "PPP", { tags: ["before", "after"] }),
      runOf("ends-lost", "P", {
        tags,
        plannedCases: 3,
        status: "INTERRUPTED",
        problems: error("The runner was lost."),
      }),
      runOf("ends-canceled", "", { tags, plannedCases: 2, status: "CANCELED", startedAt: null }),
      runOf("ends-faulty", "", { tags, status: "INIT_FAILED", problems: error("No such action.") }),
      runOf("ends-short", "P", { tags, plannedCases: 2 }),
      runOf("ends-empty", [{ verdict: "P", type: "FirstBlock", uncounted: true }], { tags }),
      runOf("ends-well", "PC", { tags }),
    );
    const filter = { ...PERIOD, search: "ends-" };
    const { totals, weather } = await view("overview", filter);
    expect(totals).toMatchObject({
      runs: 7,
      passedRuns: 2,
      failedRuns: 0,
      brokenRuns: 5,
      passed: 6,
      failed: 0,
      notRun: 5,
    });
    expect(Object.fromEntries(weather.map(({ matrix, weather }) => [matrix.slice(5), weather]))).toEqual({
      lost: "normal",
      canceled: "bad",
      faulty: "bad",
      short: "normal",
      empty: "bad",
      well: "good",
    });
    expect(
      (await csv({ view: "history", ...filter, withCases: false })).map((row) => [row.Status, row["Failure Reason"]]),
    ).toEqual([
      ["CONDITIONALLY_PASSED", ""],
      ["NO_CASES", "The run had no cases that count."],
      ["INCOMPLETE", "The run has no result for 1 planned case."],
      ["INIT_FAILED", "No such action."],
      ["CANCELED", "The run was canceled."],
      ["INTERRUPTED", "The runner was lost."],
      ["PASSED", ""],
      ["5 runs without a verdict", ""],
    ]);
    expect(await csv({ view: "dimensions", dimensions: [{ tag: "after" }] })).toEqual([
      {
        Tag: "after",
        "Total Execution Time": "0:00:09.000",
        "Total Test Cases": "12",
        "Passed Test Cases": "6",
        "Failed Test Cases": "0",
        "Conditionally Passed Test Cases": "1",
        "Passed %": "50",
        "Conditionally Passed %": "8.33",
        "Failed %": "0",
        "Total Matrices": "7",
        "Failed Matrices": "5",
      },
    ]);

    const sides = { left: { tags: ["before"] }, right: { tags }, differencesOnly: true };
    expect(await view("comparison", sides)).toMatchObject({ left: { brokenRuns: 0 }, right: { brokenRuns: 5 } });
    expect((await csv({ view: "comparison", ...sides })).at(-1)).toMatchObject({
      Matrix: "ends-lost",
      Difference: "brokenRun",
      "Right Run Outcome": "broken",
    });

    const junit = new DOMParser().parseFromString(
      await exported(platform, user, { view: "junit", ...filter }),
      "text/xml",
    );
    const suites = [...junit.getElementsByTagName("testsuite")].map((suite) => {
      const [tests, errors] = ["testcase", "error"].map((name) => suite.getElementsByTagName(name).length);
      expect(["tests", "errors"].map((name) => Number(suite.getAttribute(name)))).toEqual([tests, errors]);
      return `${suite.getAttribute("name").slice(5)} ${tests} ${errors}`;
    });
    expect(suites).toEqual([
      "well 2 0",
      "empty 1 1",
      "short 2 1",
      "faulty 1 1",
      "canceled 1 1",
      "lost 2 1",
      "lost (2) 3 0",
    ]);
  });

  test("a case is flaky only if its verdict changes twice with one hash, in one matrix and environment", async () => {
    const stopped = { status: "INTERRUPTED", stopRequested: true, problems: error("Nothing came.") };
    await seed(
      ...inTurn("turn-flaky", "PFPF"),
      ...inTurn("turn-broke", "PPFFF"),
      ...inTurn("turn-mended", "FFP"),
      ...inTurn("turn-born-failing", "FF"),
      ...inTurn("turn-known-bug", "PCPC"),
      ...inTurn("turn-edited", "PFP", (index) => ({ hash: index })),
      ...inTurn("turn-two-settings", "PPFPPP", (index) => ({ hash: index % 2 })),
      ...inTurn("turn-environments", "PFPF").map((run, index) => ({ ...run, environment: `env${index % 2}` })),
      ...inTurn("turn-stopped", "PFPF").map((run, index) => (index % 2 ? { ...run, ...stopped } : run)),
      // From a runner that does not number the repeats of an id.
      ...[1, 2, 3].map(() =>
        runOf("turn-repeated", [
          { verdict: "P", id: "X" },
          { verdict: "F", id: "X" },
        ]),
      ),
    );
    const flaky = await view("flaky", { search: "turn-" });
    expect(
      flaky.items.map(({ lastFailure, changes, runs, failures }) => [lastFailure.run.matrix, changes, runs, failures]),
    ).toEqual([
      ["turn-flaky", 3, 4, 2],
      ["turn-two-settings", 2, 3, 1],
    ]);
    expect((await view("flaky", { search: "turn-", minChanges: 3 })).total).toBe(1);
    const { items } = await view("newly-failing", { search: "turn-" });
    expect(
      items.map(({ firstFailure: { run, repeat }, failures, lastPass, flaky }) => [
        run.matrix,
        repeat,
        failures,
        !!lastPass,
        flaky,
      ]),
    ).toEqual([
      ["turn-repeated", 1, 3, false, false],
      ["turn-environments", 0, 2, false, false],
      ["turn-born-failing", 0, 2, false, false],
      ["turn-broke", 0, 3, true, false],
      ["turn-flaky", 0, 1, true, true],
    ]);
  });

  test("two runs are compared whatever their matrices are called, and a run's cases come in each order", async () => {
    const [left, right] = await seed(runOf("old name", "PFPPP"), runOf("new name", "PPCF"));
    const { items } = await view("comparison", { left: { runId: left.id }, right: { runId: right.id } });
    expect(items.map(({ difference, left }) => `${left.id} ${difference}`)).toEqual([
      "T4 broke",
      "T2 fixed",
      "T3 changed",
      "T5 onlyLeft",
      "T1 same",
    ]);
    const inOrder = async (order) =>
      (await user.list(`/statistics/runs/${right.id}/cases?order=${order}`, 3)).map(({ order }) => order);
    expect([await inOrder("natural"), await inOrder("failedFirst"), await inOrder("failedOnly")]).toEqual([
      [1, 2, 3, 4],
      [4, 3, 1, 2],
      [4],
    ]);
  });

  test("a review says who and when, and changes no verdict", async () => {
    const [{ id, number }] = await seed(runOf("reviewed", "FP"));
    const before = await view("runs", { matrix: "reviewed" });
    const review = { userStatus: "Issue in test", comment: "=cmd|' /c calc'!A0\n\0", fixRevision: "r42" };
    const reviewed = await user.put(`/runs/${id}/cases/1/review`, review);
    expect(reviewed).toMatchObject({ status: "FAILED", review: { ...review, by: user.email } });
    expect(Date.now() - Date.parse(reviewed.review.at)).toBeLessThan(60_000);
    expect(await user.list(`/statistics/runs/${id}/cases`)).toMatchObject([reviewed, { review: null }]);
    expect(await view("runs", { matrix: "reviewed" })).toEqual(before);
    const columns = ["Name", "Status", "Comment", "Known Bugs", "Hash", "Start Time"];
    const [, row] = await csv({ view: "history", runId: id, columns, timeZone: "Asia/Tokyo" });
    expect(Object.entries(row)).toEqual([
      ["Name", "T1"],
      ["Status", "FAILED"],
      ["Passed", ""],
      ["CondPassed", ""],
      ["Failed", ""],
      ["Comment", `'${review.comment}`],
      ["Reproduced Known Bugs", ""],
      ["Non-reproduced Known Bugs", ""],
      ["Hash", "-5"],
      ["Start Time", new Date(reviewed.startedAt).toLocaleString("sv", { timeZone: "Asia/Tokyo" })],
    ]);
    expect((await user.list("/audit-events")).map(({ detail }) => detail)).toContain(
      `#${number}, case 1: Issue in test`,
    );
    expect((await user.put(`/runs/${id}/cases/1/review`, {})).review).toBeNull();
    expect((await user.request("PUT", `/runs/${id}/cases/3/review`, review)).status).toBe(404);
    expect(await platform.query`select from case_reviews where workspace_id = ${user.workspaceId}`).toEqual([]);
  });

  test("no text and no shape of a case keeps its run out of the statistics", async () => {
    const odd = "a\0b\ud800 \\u0000 <&\"'>😀";
    const long = Array.from({ length: 5000 }, (_, index) => index.toString(36)).join("");
    const bugs = [{ subject: odd, categories: [odd, long], reproduced: true }];
    const malformed = {
      bugs: [null, 5, { subject: {} }],
      repeat: "x",
      uncounted: 0,
      tags: 5,
      failure: [],
      failedRows: {},
      seconds: 1e300,
    };
    await seed(
      runOf("odd", [
        { verdict: "F", id: odd, description: odd, failure: { reason: odd }, bugs },
        { verdict: "P", id: long },
      ]),
      runOf(
        "odd",
        [
          { verdict: "F", ...malformed },
          { verdict: "P", bugs: undefined },
        ],
        { status: "RUN_FAILED", problems: error(odd) },
      ),
    );
    expect((await view("case-history", { id: odd })).items).toMatchObject([
      { id: odd, description: odd, reason: odd, bugs },
    ]);
    expect((await view("case-history", { id: long })).items).toHaveLength(1);
    expect((await view("bugs", { matrix: "odd" })).items).toMatchObject([
      { subject: "a\uFFFDb\uFFFD \\u0000 <&\"'>😀", reproduced: 1 },
    ]);
    const junit = new DOMParser().parseFromString(
      await exported(platform, user, { view: "junit", matrix: "odd" }),
      "text/xml",
    );
    expect([...junit.getElementsByTagName("failure")].map((failure) => failure.getAttribute("message"))).toEqual([
      "The case failed",
      "a\\x00b\\ud800 \\u0000 <&\"'>😀",
    ]);
    expect(Object.keys((await csv({ view: "aggregated", matrix: "odd" }))[0]).join()).toBe(
      "id,Name,Description,Status,Failure Reason,Failed Actions,Start Time,Finish Time,User Name,SF,Environment,Services Used,Hash",
    );
  });

  test.each([
    ["overview", { timeZone: "Mars/Olympus" }, "timeZone: must be a time zone, such as Europe/London"],
    ["overview", { from: PERIOD.to, to: PERIOD.from }, "from: must be before to"],
    [
      "exports",
      { view: "durations", from: "2020-01-01T00:00:00Z", to: PERIOD.to },
      "from: this view takes 732 days at most, and the period has 1887",
    ],
    ["exports", { view: "dimensions", dimensions: [{ group: "None" }] }, 'There is no group of tags named "None".'],
    ["runs", { from: "0000-01-01T00:00:00Z" }, "from: must be between 1970 and 9998"],
    ["flaky", { cursor: "x" }, "cursor: must be the nextCursor of an earlier page of this list"],
  ])("%s refuses %j", async (name, query, message) => {
    expect((await user.request("POST", `/statistics/${name}`, query)).body.error.message).toBe(message);
  });
}
