import { expect, test } from "vitest";
import { compile, inCase } from "../../../test-support/matrices.ts";

const hashOf = (matrix, options) => compile(matrix, options).program.cases.at(-1).hash();

// Sailfish's rule again, in unbounded integers.
const javaHash = (text) =>
  BigInt.asIntN(
    32,
    [...text].reduce((hash, each) => hash * 31n + BigInt(each.charCodeAt(0)), 0n),
  );
const rowHash = (cells) =>
  Object.entries(cells).reduce((sum, [name, text]) => sum + (javaHash(name) ^ javaHash(text)), 0n);
const chained = (...parts) =>
  BigInt.asIntN(
    32,
    parts.reduce((hash, part) => hash * 37n + part, 17n),
  );

test("follows Sailfish's rule through global blocks, ifs, includes and overrides", () => {
  expect(javaHash("Test case start")).toBe(1122487200n);
  const rows = [
    { "#action": "Global Block start" },
    { "#action": "SetStatic", "#reference": "s", "#static_type": "int", "#static_value": "1" },
    { "#action": "Global Block end" },
    { "#action": "Block start", "#reference": "b" },
    { "#action": "Sleep", "#timeout": "1" },
    { "#action": "Block end" },
    { "#action": "Test case start", "#id": "T1" },
    { "#action": "if", "#condition": "true" },
    { "#action": "include block", "#template": "b" },
    { "#action": "endif" },
    { "#action": "Test case end" },
  ];
  const at = (index) => rowHash(rows[index]);
  const expected = chained(
    at(6),
    chained(at(0), at(1), javaHash("2")),
    rowHash({ "#execute": "y" }),
    at(7),
    rowHash({ ...rows[8], "#action": "IncludeBlock" }),
    chained(at(3), at(4)),
  );
  expect(hashOf(rows, { statics: { s: "2" } })).toBe(Number(expected));
});

const base = inCase("send | Id: a | Qty: 1\nreceive | Id: a");

test.each([
  ["column order", inCase("send | Qty: 1 | Id: a\nreceive | Id: a")],
  ["a disabled row", inCase("send | Id: a | Qty: 1\nsend | #execute: n\nreceive | Id: a")],
  ["a commented column", inCase("send | Id: a | Qty: 1 | ~Note: hello\nreceive | Id: a")],
  ["another case", inCase("send") + base],
])("does not change with %s", (_, matrix) => expect(hashOf(matrix)).toBe(hashOf(base)));

test.each([
  ["row order", inCase("receive | Id: a\nsend | Id: a | Qty: 1")],
  ["a cell", inCase("send | Id: a | Qty: 2\nreceive | Id: a")],
  ["y for blank", inCase("send | Id: a | Qty: 1 | #execute: y\nreceive | Id: a")],
  ["an after block", `After Test Case Block start\nsend\nAfter Test Case Block end\n${base}`],
])("changes with %s", (_, matrix) => expect(hashOf(matrix)).not.toBe(hashOf(base)));
