import { describe, expect, test } from "vitest";
import { formatProblem } from "../problems/index.ts";
import { readSheet, writeSheet } from "./index.ts";
import { compileFile, fileOf, recordsOf, refusalOf } from "./testing/samples.ts";

const yaml = (text) => fileOf("m.yaml", text);
const receiving = (lines) =>
  `- test case start:\n    o:\n      "#action": receive\n      "#service_name": loop\n      "#message_type": Order\n${lines}\n`;

test("nested objects become part rows, and lists become brackets", () => {
  const row = { "#action": "send", Legs: [{ Size: 1 }, { "#reference": "far", Size: 2 }], Tags: ["a", "b"], Id: null };
  const json = JSON.stringify([{ "test case start": { "#id": "T1", o1: row } }]);
  for (const file of [fileOf("m.json", json), yaml(json)]) {
    expect(recordsOf(readSheet(file))).toEqual([
      { "#action": "test case start", "#id": "T1" },
      { "#reference": "implicit_ref0", Size: "1" },
      { "#reference": "far", Size: "2" },
      { "#action": "send", "#reference": "o1", Legs: "[implicit_ref0,far]", Tags: "[a,b]" },
      { "#action": "test case end" },
    ]);
  }
});

test("values stay as they were typed", () => {
  const cells = { A: "1.10", B: "010", C: "12345678901234567890", D: "NO", E: "2024-03-01", F: "1e3" };
  const lines = Object.entries(cells).map(([name, text]) => `      ${name}: ${text}`);
  expect(recordsOf(readSheet(yaml(receiving(lines.join("\n")))))[1]).toMatchObject(cells);
  const json = '[{"test case start": {"o": {"A": 1.10, "C": 12345678901234567890,}}}] // note';
  expect(recordsOf(readSheet(fileOf("m.json", json)))[1]).toMatchObject({ A: cells.A, C: cells.C });
});

test("anchors and merges are expanded", () => {
  const text = "- test case start:\n    a: &base {Qty: 1, Id: x}\n    b: {<<: *base, Qty: 2}";
  expect(recordsOf(readSheet(yaml(text)))[2]).toEqual({ "#reference": "b", Qty: "2", Id: "x" });
});

test("no-break spaces indent YAML as spaces do, and stay inside values", () => {
  const text = receiving("    \u00a0\u00a0Qty:\u00a05\n      Text: a\u00a0b");
  expect(recordsOf(readSheet(yaml(text)))[1]).toMatchObject({ Qty: "5", Text: "a\u00a0b" });
});

describe("an expectation that YAML would silently drop is reported", () => {
  test.each([
    ["      Text: #", "error", /row 2, column Text: YAML takes # for a comment/],
    ["      Text: #{ClOrdID()}", "error", /column Text: YAML takes #\{ClOrdID\(\)\} for a comment/],
    ["      Text: id #{ClOrdID()}", "error", /column Text: YAML takes #\{ClOrdID\(\)\} for a comment/],
    ["      #fail_unexpected: Y", "warning", /line 6: YAML takes this line for a comment/],
    ["    Qty: 5", "warning", /line 6: "Qty" belongs to the block here/],
  ])("%s", (line, severity, message) => {
    const [problem] = compileFile(yaml(receiving(line))).problems;
    expect([problem.severity, formatProblem(problem)]).toEqual([severity, expect.stringMatching(message)]);
  });
});

test.each([
  ["m.yaml", receiving("      Qty: 1\n      Qty: 2"), /line 7, column 7: The key "Qty" is repeated/],
  ["m.yaml", receiving("      Qty: *"), /line 6.*Put quotes around/],
  ["m.yaml", receiving("      Qty: !x"), /line 6.*for a tag/],
  ["m.yaml", receiving("\t  Qty: 1"), /line 6.*tab/],
  ["m.yaml", `${receiving("")}---\n- test case start:`, /second YAML document/],
  ["m.yaml", "- test case start:\n    rows: [a]", /line 2.*is a list/],
  ["m.yaml", "- send: {}", /does not open a block/],
  ["m.json", '{"a": 1}', /list of blocks, and this is an object/],
  ["m.json", '[{"test case start":\n {“a”: 1}}]', /line 2, column 3: .*straight double quotes/],
  ["m.json", '[{"test case start":\u00a0{}}]', /no-break space/],
  ["m.json", '[{"test case start": {}}', /closing \] is missing/],
])("%s is refused by line and cause: %j", (name, text, message) => {
  expect(refusalOf(() => readSheet(fileOf(name, text)))).toMatch(message);
});

describe("writing a grid as blocks", () => {
  const convert = (csv) => writeSheet(readSheet(fileOf("m.csv", csv)), "yaml");

  test("applies DefineHeader", () => {
    const { bytes } = convert("#action,A\ntest case start\nsend,1\nDefineHeader,B\nsend,2\ntest case end");
    expect(recordsOf(readSheet(yaml(bytes))).slice(1, -1)).toEqual([
      { "#action": "send", A: "1" },
      { "#action": "send", B: "2" },
    ]);
  });

  test("warns of a note that it has no place for, and refuses to lose a row", () => {
    expect(convert("#action,A\n,note\ntest case start\ntest case end").warnings).toMatchObject([{ row: 2 }]);
    expect(refusalOf(() => convert("#action\nsend"))).toMatch(/row 2: This row is outside any block/);
    expect(refusalOf(() => convert("#action\ntest case start\nsend"))).toMatch(/row 2: This block is never ended/);
  });
});
