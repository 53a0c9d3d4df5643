import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { compile, inCase } from "../../../test-support/matrices.ts";
import { MAX_INCLUDE_DEPTH, MAX_PART_DEPTH, MAX_PROBLEMS, MAX_STATEMENT_DEPTH, SYSTEM_COLUMNS } from "./index.ts";
import { KEYWORDS } from "./structure.ts";

const block = (name, lines) => `Block start | ref: ${name}\n${lines}\nBlock end\n`;
const times = (count, line) => Array.from({ length: count }, (_, index) => line(index));

function problemsOf(matrix, options) {
  const { problems, program } = compile(matrix, options);
  expect(program === undefined).toBe(problems.some(({ severity }) => severity === "error"));
  return problems.map(({ severity, row, column, message }) => `${severity} ${row ?? "-"} ${column ?? "-"}: ${message}`);
}

const one = (place, words) => [expect.stringMatching(new RegExp(`^${place}: .*${words}`))];

describe("a faulty row gets one problem, with its place and cause", () => {
  test.each([
    ["recieve | on: loop", "error 3 #action", 'Did you mean "receive"'],
    ["exec", "error 3 #action", "does not allow"],
    ["Sleep", "error 3 #timeout", "needs a value"],
    ["Sleep | #timeout: -1", "error 3 #timeout", "whole number"],
    ["send | on: lop", "error 3 #service_name", 'Did you mean "loop"'],
    ["send | type: Ordr", "error 3 #message_type", 'Did you mean "Order"'],
    ["send | #dictionary: Shoe", "error 3 #dictionary", "Shoe"],
    ["send | Prise: 1", "error 3 Prise", 'Did you mean "Price"'],
    ["send | Qty: abc", "error 3 Qty", "abc"],
    ["send | Qty: *", "error 3 Qty", ""],
    ["send | Serial: 1.5", "error 3 Serial", "1.5"],
    ["send | Serial: 9223372036854775808", "error 3 Serial", ""],
    ["send | Flag: maybe", "error 3 Flag", "maybe"],
    ["send | Side: SEL", "error 3 Side", 'Did you mean "SELL"'],
    ["send | At: tomorrow", "error 3 At", "tomorrow"],
    ["send | Price: 10,25", "error 3 Price", "comma"],
    ["receive | Price: 10,25", "error 3 Price", "comma"],
    ["send | Id: 1.23457E+19", "error 3 Id", "spreadsheet has shortened"],
    ["receive | Id: #REF!", "error 3 Id", "spreadsheet's error"],
    ["send | Tags: a", "error 3 Tags", "brackets"],
    ["send | ref: 1st", "error 3 #reference", "1st"],
    ["send | ref: class", "error 3 #reference", "class"],
    ["send | ref: !o", "error 3 #reference", "!o"],
    ["send | ref: o\nsend | ref: o", "error 4 #reference", "Row 3"],
    ["send | Id: ${o.Id}", "error 3 Id", 'no earlier row named "o"'],
    ["send | Id: ${o.Id}\nsend | ref: o", "error 3 Id", "set later, on row 4"],
    ["send | ref: o | Id: ${o.Id}", "error 3 Id", "its own result"],
    ["send | ref: o\nsend | Id: ${o.Idd}", "error 4 Id", 'Did you mean "Id"'],
    ["send | ref: o\nsend | Id: ${o.Legs.Name}", "error 4 Id", "Legs"],
    ["send | ref: o\nsend | Id: ${o.Id[0]}", "error 4 Id", "Id"],
    ["send | ref: o\nsend | Id: %{o.Id}", "error 4 Id", "not static"],
    ["Sleep | ref: s | #timeout: 1\nsend | Id: ${s}", "error 4 Id", "returns nothing"],
    ["send | Id: ${o", "error 3 Id", ""],
    ["send | Id: #{nothingLikeIt()}", "error 3 Id", "no function"],
    ["send | Id: java:Runtime.getRuntime()", "error 3 Id", "Runtime"],
    ["| ref: leg | Name: a\nsend | Legs: leg", "error 4 Legs", "brackets"],
    ["| ref: i | Symbol: a\nsend | Instrument: [i, i]", "error 4 Instrument", "one sub-message"],
    ["| ref: n | type: Note\nsend | Legs: [n]", "error 4 Legs", "is a Note, where a Leg"],
    ["| ref: leg | Nmae: a\nsend | Legs: [leg]", "error 3 Nmae", "no field"],
    ["| ref: leg | Name: a\nsend | Id: ${leg.Name}", "error 4 Id", "only built where"],
    ["| ref: a | Of: [a]\nSetVariables | All: [a]", "error 3 Of", "contains itself"],
    ["send | ref: c | type: Cancel\nsend | #template: c", "error 4 #template", "is a Cancel"],
    ["receive | #check_point: c", "error 3 #check_point", "no earlier row"],
    ["send | ref: c\nreceive | #check_point: c", "error 4 #check_point", "not a GetCheckPoint"],
    ["receive | #key_fields: Id", "error 3 #key_fields", "not set"],
    ["receive | #outcome: fill", "error 3 #outcome", "group:alternative"],
    ["receive | #dependencies: o", "error 3 #dependencies", "no earlier row"],
    ["receive | #verifications_order: Id:FINE", "error 3 #verifications_order", "Field:STATUS"],
    ...["1-3", "1..3", "[1..]", "-1"].map((count) => [
      `count | #messages_count: ${count}`,
      "error 3 #messages_count",
      "not a count",
    ]),
    ["SetStatic | ref: s | #static_type: Text | #static_value: a", "error 3 #static_type", "not a static type"],
    ["SetStatic | ref: s | #static_type: long | #static_value: a", "error 3 #static_value", ""],
    ["DefineServiceName | ref: gw | on: loop", "error 3 #reference", "%\\{name\\}"],
    ["Include block | #template: none", "error 3 #template", "no enabled block"],
    ["if | #condition: true\nsend", "error 3 #action", 'no "endif"'],
    ["send\nnext", "error 4 #action", 'no "repeat"'],
    ["if | #condition: true\nelse\nelse\nendif", "error 5 #action", 'cannot follow the "else"'],
    ["send\n| on: loop | type: Order | Id: a", "warning 4 #action", "no action, so it is skipped"],
    ["send\n| ref: r | on: loop | type: Order | Id: a", "warning 4 #action", "no other row uses it"],
    ["send | ref: o\nreceive | #template: o", "warning 4 #template", "ignores #template"],
    ["send | ref: o\nsendDirty | #template: o", "warning 4 #template", "checksum"],
    ["receive | #messages_count: 2", "warning 3 #messages_count", "no effect"],
    ["receive | #from_timestamp: #{getDateTime()}", "warning 3 #from_timestamp", "no effect"],
    ["receive | #check_groups_order: yes", "warning 3 #check_groups_order", "counts as N"],
    ["receive | #fail_on_unexpected_message: y", "warning 3 #fail_on_unexpected_message", "opening row"],
    ["receive | Price: 1 | #system_precision: price=0.1", "warning 3 #system_precision", 'not check "price"'],
    ["| ref: l | #check_groups_order: y\nreceive | Legs: [l]", "warning 3 #check_groups_order", "own row"],
    ["countApp | on: loop | #messages_count: 0 | Id: a", "warning 3 Id", "ignores fields"],
    ["WaitMessage | on: loop | #timeout: 1 | type: Order", "warning 3 #message_type", "no effect"],
    ["CheckMessage", "warning 3 #action", "no cell to check"],
    ["CheckMessage | A: true | #condition: 1 == 2", "warning 3 #condition", "if and elif"],
    ["send\ndefineheader", "warning 4 #action", "Write DefineHeader"],
    ["send | #Side: BUY", "warning 1 #Side", "not a system column"],
    ["send | Qty: 010", "warning 3 Qty", "read as 10"],
    ["send | Qty: 1.9", "warning 3 Qty", "goes out as 1"],
    ["send | Price: cheap", "warning 3 Price", "will fail"],
    ["send | ref: o\nsend | Id: #{toString(1 +)}", "warning 4 Id", "will fail"],
    ["send | #faild_unexpected: Y", "warning 1 #faild_unexpected", 'Did you mean "#fail_unexpected"'],
  ])("%j", (lines, place, words) => {
    expect(problemsOf(inCase(lines))).toEqual(one(place, words));
  });
});

describe("a faulty matrix", () => {
  test.each([
    ["send", [/^error 2 #action: .*outside/, /Nothing to run/]],
    ["Test case start\nsend", [/^error 2 #action: .*never closed/]],
    ["Test case start\nsend\nBlock end", [/^error 4 #action: .*must end with/]],
    [inCase("send", "ref: t") + inCase("send", "ref: t"), [/^error 5 #reference/]],
    [`Global Block start\nsend | ref: o\nGlobal Block end\n${inCase("send | ref: o")}`, [/^error 6 #reference/]],
    [block("a", "IncludeBlock | #template: a") + inCase("IncludeBlock | #template: a"), [/^error 3 .*a → a/]],
    [inCase("send | #execute: n"), [/^warning 2/, /Nothing to run/]],
  ])("%j", (matrix, expected) => {
    expect(problemsOf(matrix)).toEqual(expected.map((pattern) => expect.stringMatching(pattern)));
  });

  test.each(["0", "3", "2-1", "1 - 2", "1-,2", "a"])("is refused for the range %s", (range) => {
    expect(problemsOf(inCase("send") + inCase("send"), { range })).toEqual(one("error - -", "range"));
  });

  test.each([
    ["10,25", "error 3 Price", "comma has split"],
    ["10,,a note", "warning 3 -", '"a note" stands under no header'],
  ])("is told of the cells %s, which run past its header", (cells, place, words) => {
    const csv = `#action,#service_name,#message_type,Price\ntest case start\nsend,loop,Order,${cells}\ntest case end`;
    expect(problemsOf({ csv })).toEqual(one(place, words));
  });

  test("is told of a row that stray quotes have swallowed", () => {
    const rows = 'send,loop,Order,"5 inch,A\nreceive,loop,Order,12 inch",A';
    const csv = `#action,#service_name,#message_type,#description,Id\ntest case start\n${rows}\ntest case end`;
    expect(problemsOf({ csv })).toEqual(one("warning 3 #description", "stray quote"));
  });

  test("reports the faults of every stage and case at once", () => {
    const places = problemsOf(inCase("endif\nSlep\nsend | Prise: 1") + inCase("send | Id: ${o}"));
    expect(places.map((problem) => problem.split(":")[0])).toEqual([
      "error 3 #action",
      "error 4 #action",
      "error 5 Prise",
      "error 8 Id",
    ]);
  });

  test("is not faulted for a disabled row, or for the cells of a case outside the range", () => {
    const matrix = inCase("send\nSlep | #execute: n") + inCase("send | Prise: 1");
    expect(problemsOf(matrix, { range: "1" })).toEqual([]);
  });

  test("made of any cells at all gets problems, never a crash", () => {
    const columns = [...Object.keys(SYSTEM_COLUMNS), "Id", "Qty", "Price", "Side", "Legs", "Tags", "Symbol"];
    const pieces = [..."ab1y*#x[](){},.:! ", "${", "%{", "#{", "java:", "Regexp[", "loop", "Order", "int", "abs("];
    const cell = fc.array(fc.constantFrom(...pieces), { maxLength: 4 }).map((parts) => parts.join(""));
    const row = fc
      .tuple(
        fc.constantFrom("", "send", "receive", "sendDirty", "count", "SetVariables", "GetCheckPoint", ...KEYWORDS),
        fc.dictionary(fc.constantFrom(...columns), cell, { maxKeys: 4 }),
      )
      .map(([action, cells]) => ({ "#service_name": "loop", "#message_type": "Order", ...cells, "#action": action }));
    fc.assert(
      fc.property(fc.array(row, { maxLength: 6 }), (rows) => {
        const matrix = [{ "#action": "Test case start" }, ...rows, { "#action": "Test case end" }];
        for (const problem of problemsOf(matrix)) expect(problem).not.toMatch(/undefined|\[object/);
      }),
      { seed: 2, numRuns: 2000 },
    );
  });
});

describe("limits", () => {
  const isRefused = (matrix, words) => expect(problemsOf(matrix)).toContainEqual(expect.stringContaining(words));

  test("on the nesting of statements", () => {
    const nested = (depth) => inCase(`${"if | #condition: true\n".repeat(depth)}send\n${"endif\n".repeat(depth)}`);
    expect(problemsOf(nested(MAX_STATEMENT_DEPTH))).toEqual([]);
    isRefused(nested(20_000), `nest ${MAX_STATEMENT_DEPTH} deep`);
  });

  const chain = (depth, copies) =>
    times(depth, (index) =>
      block(`b${index}`, index ? times(copies, () => `IncludeBlock | #template: b${index - 1}`).join("\n") : "send"),
    ).join("") + inCase(`IncludeBlock | #template: b${depth - 1}`);

  test("on the nesting and expansion of includes", () => {
    expect(problemsOf(chain(MAX_INCLUDE_DEPTH, 1))).toEqual([]);
    isRefused(chain(5000, 1), `nest ${MAX_INCLUDE_DEPTH} deep`);
    isRefused(chain(40, 2), "more than 1,000,000 rows");
  });

  test("on the nesting of part rows", () => {
    const parts = times(5000, (index) => `| ref: p${index} | Of: [p${index + 1}]`).join("\n");
    isRefused(inCase(`${parts}\n| ref: p5000 | Of: end\nSetVariables | All: [p0]`), `nest ${MAX_PART_DEPTH} deep`);
  });

  test("on the problems listed", () => {
    expect(problemsOf(inCase("Slep\n".repeat(5000)))).toHaveLength(MAX_PROBLEMS + 1);
  });
});
