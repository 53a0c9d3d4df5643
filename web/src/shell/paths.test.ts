import { expect, test } from "vitest";
import { destinationOf, paths } from "./paths.ts";

const origin = "http://127.0.0.1:4400";

test("a name survives the query string", () => {
  const { searchParams } = new URL(paths.environments("e1", "a&b=c #1"), origin);
  expect([...searchParams]).toEqual([
    ["id", "e1"],
    ["service", "a&b=c #1"],
  ]);
});

test("signing in goes back to the page that was asked for", () => {
  expect(destinationOf("/runs/report/?id=1#case=2", origin)).toBe(`${origin}/runs/report/?id=1#case=2`);
});

test.each([
  null,
  "",
  "//example.test/",
  "/\\example.test",
  "https://example.test",
  "javascript:1",
  "http://[",
  `blob:${origin}/1`,
])("signing in does not follow %s", (next) => expect(destinationOf(next, origin)).toBe("/scripts/"));
