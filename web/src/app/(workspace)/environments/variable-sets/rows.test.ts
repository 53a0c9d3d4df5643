import { expect, test } from "vitest";
import { judgeRows, requestOf, rowsOf, withBlankRow } from "./rows.ts";

const set = { variables: { host: "h" }, secrets: ["Pin"] };
const [host, pin] = rowsOf(set);
const added = (name, value, isSecret = false) => ({ key: 9, name, value, isSecret, isStored: false });

test.each([
  ["kept", withBlankRow([host, pin]), { host: "h" }, []],
  ["replaced", [{ ...pin, value: "new" }], { Pin: "new" }, ["Pin"]],
  ["removed", [host], { host: "h", Pin: "" }, []],
  ["removed and added again", [added("PIN", "new", true)], { PIN: "new" }, ["PIN"]],
])("a stored secret is %s", (_, rows, variables, secrets) => {
  expect(judgeRows(rows).size).toBe(0);
  expect(requestOf("lab", rows, set.secrets)).toEqual({ name: "lab", variables, secrets });
});

test.each([
  [added(" HOST", "x"), "name", "twice"],
  [added("", "x"), "name", "must not be empty"],
  [added("port", " "), "value", "Give it a value"],
  [added("key", "x".repeat(100_001)), "value", "At most"],
])("a faulty row is marked at its field (%#)", (row, field, text) => {
  expect([...judgeRows([host, pin, row])]).toEqual([[9, { field, message: expect.stringContaining(text) }]]);
});
