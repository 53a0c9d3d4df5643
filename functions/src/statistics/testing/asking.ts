import Papa from "papaparse";
import { expect } from "vitest";
import { eventually } from "../../../../test-support/platform/index.ts";
import { workOnJobs } from "../../jobs/index.ts";

/** A view's first page, with the items of all its pages. */
export async function wholeView(user, view, query = {}, limit = 37) {
  const first = await user.post(`/statistics/${view}`, { ...query, limit });
  const items = [...first.items];
  for (let page = first; page.nextCursor; items.push(...page.items)) {
    page = await user.post(`/statistics/${view}`, { ...query, limit, cursor: page.nextCursor });
  }
  return { ...first, items };
}

export async function exported(platform, user, request) {
  const { id } = await user.post("/statistics/exports", request);
  await workOnJobs(platform.stack.platform);
  await eventually(async () => expect((await user.get(`/jobs/${id}`)).finishedAt).not.toBeNull());
  return user.get(`/jobs/${id}/file`);
}

export function rowsOfCsv(text) {
  const { data, errors } = Papa.parse(text, { header: true, skipEmptyLines: true, delimiter: "," });
  expect(errors).toEqual([]);
  return data;
}

/** To the microsecond, since sums of floating numbers depend on their order. */
export const rounded = (value) =>
  JSON.parse(JSON.stringify(value), (_, each) => (typeof each === "number" ? Number(each.toFixed(6)) : each));

export const inAnyOrder = (items) => items.map((item) => JSON.stringify(item, Object.keys(item).sort())).sort();

let nextMinute = Date.parse("2025-03-01T00:00:00Z");

/** A run for `seedRuns`, a minute after the one before. A case is its verdict's first letter, or `{verdict, ...summary}`. */
export function runOf(matrix, cases, facts = {}) {
  nextMinute += 60_000;
  const startedAt = new Date(nextMinute).toISOString();
  const times = { startedAt, finishedAt: new Date(nextMinute + 1500).toISOString() };
  const summaries = [...cases].map((given, index) => {
    const { verdict, ...more } = typeof given === "string" ? { verdict: given } : given;
    const status = { P: "PASSED", C: "CONDITIONALLY_PASSED", F: "FAILED" }[verdict];
    const failure = verdict === "F" ? { row: 3, action: "receive", reason: "Nothing came." } : undefined;
    const header = { order: index + 1, type: "TestCase", id: `T${index + 1}`, description: "", hash: -5, tags: [] };
    return { ...header, ...times, seconds: 1.5, status, failedActions: failure ? 1 : 0, failure, bugs: [], ...more };
  });
  const usual = { status: "EXECUTED", stopRequested: false, problems: [], range: "", tags: [], environment: "uat" };
  return {
    ...usual,
    ...times,
    createdAt: startedAt,
    matrix,
    plannedCases: summaries.length,
    cases: summaries,
    ...facts,
  };
}
