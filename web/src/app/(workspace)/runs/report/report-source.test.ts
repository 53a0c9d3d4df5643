import { expect, test, vi } from "vitest";
import { LARGEST_WHOLE_BYTES, PARTS_BEFORE_WHOLE, partsOnDemand } from "./report-source.ts";

const contents = { started: true, closed: false, lastPart: 100, size: 1000 };
const part = async () => "part";
const whole = async () => ({ get: async () => "whole" });

async function lastOfMany(source) {
  for (let number = 1; number <= PARTS_BEFORE_WHOLE; number++) await source.get(`part-${number}.gz`);
  return source.get("part-100.gz");
}

test("what is not stored is not asked for", async () => {
  const asked = vi.fn(part);
  const source = partsOnDemand(contents, { part: asked, whole });
  for (const key of ["run.json.gz", "index.json.gz", "part-100.gz", "part-101.gz"]) await source.get(key);
  expect(asked.mock.calls.flat()).toEqual(["run.json.gz", "part-100.gz"]);
});

test("a reader of many parts gets the whole report, unless it is too big or does not come", async () => {
  expect(await lastOfMany(partsOnDemand(contents, { part, whole }))).toBe("whole");
  expect(await lastOfMany(partsOnDemand({ ...contents, size: LARGEST_WHOLE_BYTES + 1 }, { part, whole }))).toBe("part");
  expect(await lastOfMany(partsOnDemand(contents, { part, whole: () => Promise.reject(new Error()) }))).toBe("part");
});
