import { differencesOf } from "@tarpon/shared/report";
import { describe, expect, test } from "vitest";
import { inCase } from "../../../test-support/matrices.ts";
import { run, runCase, verdictOf } from "./testing/runs.ts";

const [PASSES, FAILS, EXCUSED] = ["PASSED", "FAILED", "CONDITIONALLY_PASSED"];

/** The verdict must be the receive's own: a case that fails earlier proves nothing. */
async function judged(lines, options) {
  const { verdict, actions, reason } = await runCase(lines, options);
  expect(actions.at(-1).action, reason).toBe("receive");
  if (verdict === FAILS) expect(reason).toMatch(/received no/);
  return verdict;
}

describe("a filter cell", () => {
  test.each([
    ["Qty: 5", "Qty: 5", PASSES],
    ["Qty: 5", "Qty: 6", FAILS],
    ["Qty: 5", "Qty: 2+3", PASSES],
    ["Qty: 5", "Qty: 5.5", FAILS],
    ["Qty: 5", 'Qty: #{toString("5")}', PASSES],
    ["Qty: 5", "Qty: *", PASSES],
    ["Id: a", "Qty: *", FAILS],
    ["Id: a", "Qty: #", PASSES],
    ["Qty: 0", "Qty: #", FAILS],
    ["Id: a", "Qty: 0", FAILS],
    ["Qty: 5", "Qty: x > 4 && x < 6", PASSES],
    ["Qty: 5", "Qty: x > 5", FAILS],
    ["Id: a", "Qty: x == null", PASSES],
    ["Id: a", "Qty: x < 5", FAILS],
    ["Qty: 5", "Qty: x + 1", FAILS],
    ["Id: a b", "Id: x\u00a0==\u00a0“a b”", PASSES],
    ["Id: a b", "Id: #{toString(‘a c’)}", FAILS],
    ["Id: x", "Id: x", PASSES],
    ["Id: y", "Id: x", FAILS],
    ["Id: a", "Id: A", FAILS],
    ["Id: 007", "Id: 7", FAILS],
    ["Id: 1.0", "Id: 1", FAILS],
    ["Id: 1+2", "Id: 3", FAILS],
    ["Id: abc", "Id: Regexp[a.c]", PASSES],
    ["Id: abcd", "Id: Regexp[a.c]", FAILS],
    ["Id: b", "Id: Regexp[a|x|b]", PASSES],
    ["Qty: 1", "Id: Regexp[.*]", FAILS],
    ["Side: BUY", "Side: 1", PASSES],
    ["Side: 1", "Side: SELL", FAILS],
    ["Side: 9", "Side: 9", PASSES],
    ["Side: SELL", "Side: x == BUY || x == SELL", PASSES],
    ["Side: 3", "Side: x == BUY || x == SELL", FAILS],
    ["Flag: Y", "Flag: true", PASSES],
    ["Flag: Y", "Flag: n", FAILS],
    ["Flag: Y", "Flag: x == TRUE", PASSES],
    ["Price: 10.50", "Price: 10.5", PASSES],
    ["Price: 10.50", "Price: 10.500000001", FAILS],
    ["Price: 12345678901234567.01", "Price: 12345678901234567.02", FAILS],
    ["Serial: 9007199254740993", "Serial: 9007199254740993", PASSES],
    ["Serial: 9007199254740993", "Serial: 9007199254740992", FAILS],
    ["Ratio: 0.1+0.2", "Ratio: 0.3", PASSES],
    ["At: 20250131-09:30:00.123456789", "At: 2025-01-31T09:30:00.123456789", PASSES],
    ["At: 20250131-09:30:00.123456789", "At: 2025-01-31T09:30:00.123456788", FAILS],
    ['Tags: ["a", "b"]', 'Tags: ["a", "b"]', PASSES],
    ['Tags: ["a", "b"]', 'Tags: ["b", "a"]', FAILS],
    ['Tags: ["a", "b"]', 'Tags: ["a"]', PASSES],
    ['Tags: ["a"]', 'Tags: ["a", "b"]', FAILS],
    ['Tags: ["a", "b"]', 'Tags: ["*", "b"]', PASSES],
    ['Tags: ["a", "b"]', 'Tags: ["a"] | #fail_unexpected: A', FAILS],
    ["Serials: [1L]", "Serials: [1L]", PASSES],
    ["Serials: [1L]", "Serials: [1]", FAILS],
    ["Serial: 1", "Serial: java:1", FAILS],
    ["Serial: 1", "Serial: java:1L", PASSES],
    ["Qty: 5", "Qty: java:-999", PASSES],
    ["Qty: 5", "Qty: -999", FAILS],
    ["Price: 10.004", "Price: 10 | #double_precision: Price=0.005", PASSES],
    ["Price: 10.006", "Price: 10 | #double_precision: Price=0.005", FAILS],
    ["Price: 10.05", "Price: * | #system_precision: Price=0.05", PASSES],
    ["Price: 10.06", "Price: * | #system_precision: Price=0.05", FAILS],
    ["Id: a | Qty: 5", "Id: a | #fail_unexpected: Y", FAILS],
    ["Id: a | Qty: 5", "Id: a | Qty: * | #fail_unexpected: Y", PASSES],
    ["Id: a | Symbol: S", "Id: a | #fail_unexpected: Y", PASSES],
    ["Id: a | Symbol: S", "Id: a | #fail_unexpected: A", FAILS],
    ["Symbol: S | Market: M", "Symbol: S | #fail_unexpected: Y", FAILS],
    ["Symbol: S", "Symbol: T", FAILS],
    ["Id: a", "Symbol: #", PASSES],
    ["Id: a", "Symbol: *", FAILS],
    ["Qty: 10", 'Qty: #{Expected(10).Bug("rounding", 9)}', PASSES],
    ["Qty: 9", 'Qty: #{Expected(10).Bug("rounding", 9)}', EXCUSED],
    ["Qty: 8", 'Qty: #{Expected(10).Bug("rounding", 9)}', FAILS],
    ["Id: a", 'Qty: #{Expected(10).BugEmpty("lost")}', EXCUSED],
    ["Qty: 1", 'Qty: #{ExpectedEmpty().BugAny("leak")}', EXCUSED],
    ["Qty: 9 | Id: b", 'Qty: #{Expected(10).Bug("rounding", 9)} | Id: a', FAILS],
    ["Qty: 9 | Serial: 9", 'Qty: #{Expected(10).Bug("r", 9)} | Serial: #{Expected(10).Bug("R", 9)}', EXCUSED],
    ["Qty: 9 | Serial: 10", 'Qty: #{Expected(10).Bug("r", 9)} | Serial: #{Expected(10).Bug("R", 9)}', FAILS],
    ['Tags: ["a"]', 'Tags: #{Expected(2).Bug("short", 1).Actual(#{getSize(x)})}', EXCUSED],
  ])("%s against %s: %s", async (sent, filter, verdict) => {
    expect(await judged(`send | ${sent}\nreceive | ${filter}`)).toBe(verdict);
  });

  test("follows the run's defaults for unexpected fields and precision", async () => {
    const lines = "send | Price: 10.004 | Qty: 5\nreceive | Price: 10";
    expect(await judged(lines)).toBe(FAILS);
    expect(await judged(lines, { precision: "0.01" })).toBe(PASSES);
    expect(await judged(lines, { precision: "0.01", failUnexpected: "Y" })).toBe(FAILS);
    expect(await judged(`${lines} | #fail_unexpected: N`, { precision: "0.01", failUnexpected: "Y" })).toBe(PASSES);
  });

  test("that cannot be evaluated fails its row, and names its column", async () => {
    const { verdict, actions } = await runCase('send | Qty: 1\nreceive | Qty: #{toInteger("one")}');
    expect(verdict).toBe(FAILS);
    expect(actions.at(-1)).toMatchObject({ row: 4, column: "Qty", reason: expect.stringContaining("one") });
  });
});

describe("a repeating group", () => {
  const parts = `
    | ref: a | Name: A | Size: 1
    | ref: b | Name: B | Size: 2 | Notes: [note]
    | ref: note | Text: hello
    | ref: wantA | Name: A
    | ref: alsoA | Name: A
    | ref: wantB | Name: B | Notes: [wantNote]
    | ref: wantNote | Text: Regexp[h.*]
    | ref: crossed | Name: A | Size: 2
    | ref: nothing | Name: #
    | ref: lenientA | Name: A | #fail_unexpected: N
    | ref: wrongNote | Notes: [bye]
    | ref: bye | Text: bye`;

  test.each([
    ["[a, b]", "[wantA, wantB]", PASSES],
    ["[a, b]", "[wantB, wantA]", PASSES],
    ["[a, b]", "[wantB, wantA] | #check_groups_order: y", FAILS],
    ["[a, b]", "[wantA, wantB] | #check_groups_order: y", PASSES],
    ["[a, b]", "[wantA]", PASSES],
    ["[a, b]", "[lenientA] | #fail_unexpected: Y", PASSES],
    ["[a, b]", "[wantA] | #fail_unexpected: Y", FAILS],
    ["[a, b]", "[lenientA] | #fail_unexpected: A", FAILS],
    ["[a]", "[wantA, wantB]", FAILS],
    ["[a]", "[wantA, alsoA]", FAILS],
    ["[a]", "[wantA, nothing]", FAILS],
    ["[a, b]", "[crossed]", FAILS],
    ["[a, b]", "[wrongNote]", FAILS],
    ["[a, b]", "[${wantB}]", PASSES],
    ["[a, b]", "*", PASSES],
    ["[a, b]", "#", FAILS],
    ["[a, b]", "#{getSize(x)} == 2", PASSES],
    ["[a]", "#{getSize(x)} == 2", FAILS],
  ])("%s against %s: %s", async (sent, filter, verdict) => {
    expect(await judged(`${parts}\nsend | Legs: ${sent}\nreceive | Legs: ${filter}`)).toBe(verdict);
  });

  test("is read by index, in the filter's order if the row asks", async () => {
    const lines = (cells) => `${parts}
      send | Legs: [a, b]
      receive | ref: r | Legs: [wantB, wantA]${cells}
      Compare | firstArg: \${r.Legs[0].Name} | secondArg: B`;
    expect(await verdictOf(lines(" | #reorder_groups: y"))).toBe(PASSES);
    expect(await verdictOf(lines(""))).toMatch(/^FAILED: "A" is not "B"/);
  });

  test("shows its difference entry by entry", async () => {
    const { actions, reason } = await runCase(`${parts}\nsend | Legs: [a]\nreceive | Legs: [crossed]`);
    expect(reason).toContain("differs in Legs[0].Size");
    const [legs] = actions.at(-1).verifications[0].fields;
    expect(legs.children[0].children).toEqual([
      { name: "Name", status: "PASSED", expected: "A", actual: "A" },
      { name: "Size", status: "FAILED", expected: "2", actual: "1", row: 10, bugCell: expect.anything() },
    ]);
  });
});

describe("a component's member", () => {
  test("is the same as a column, in a part row, and by either path", async () => {
    expect(
      await verdictOf(`
        | ref: instrument | Symbol: S
        send | ref: o | Symbol: S
        receive | Instrument: [instrument]
        CheckMessage | Same: \${o.Symbol} == "S" && \${o:Instrument:Symbol} == "S"`),
    ).toBe(PASSES);
  });

  test("cannot be expected in two ways at once", async () => {
    const lines = "| ref: i | Symbol: WRONG\nsend | Symbol: S\nreceive | Instrument: [i] | Symbol: S";
    expect(await verdictOf(lines)).toMatch(/^FAILED: Symbol: .*also set/);
  });
});

describe("a failed receive", () => {
  test("lists the nearest messages first, but none that fails a key field", async () => {
    const sends = `
      send | Id: far | Qty: 1 | Text: no
      send | Id: near | Qty: 1 | Text: yes
      send | Id: wanted | Qty: 1 | Text: no`;
    const similar = async (cells, options) => {
      const { actions, messages } = await runCase(
        `${sends}\nreceive | Id: Regexp[near|wanted] | Qty: 2 | ${cells}`,
        options,
      );
      return actions.at(-1).verifications.map(({ messageId }) => messages.find(({ id }) => id === messageId).fields.Id);
    };
    expect(await similar("Text: yes")).toEqual(["near", "wanted", "far"]);
    expect(await similar("Text: yes | #key_fields: Id")).toEqual(["near", "wanted"]);
    expect(await similar("Text: yes | #verifications_order: Text:FAILED")).toEqual(["wanted", "far", "near"]);
    expect(await similar("Text: yes", { similarOrder: "arrival" })).toEqual(["far", "near", "wanted"]);
  });

  test("in arrival order, still lists and names the nearest when many came before it", async () => {
    const flood = "send | Id: far | Qty: 1\n".repeat(12);
    const lines = `${flood}send | Id: near | Qty: 1\nreceive | Id: near | Qty: 2`;
    const { actions, messages, reason } = await runCase(lines, { similarOrder: "arrival" });
    const shown = actions.at(-1).verifications.map(({ messageId }) => messages.find(({ id }) => id === messageId));
    expect(shown.map(({ fields }) => fields.Id)).toEqual([...Array(9).fill("far"), "near"]);
    expect(reason).toContain("The nearest differs in Qty.");
  });

  test("says what came instead, and when the match came before the checkpoint", async () => {
    expect(await verdictOf("send | type: Cancel | Id: a\nreceive | Id: a")).toContain("It did receive: Cancel.");
    expect(await verdictOf("send | Id: a\nGetCheckPoint | ref: c\nreceive | #check_point: c | Id: a")).toContain(
      'One that matches came before the checkpoint "c".',
    );
  });

  test("shows no password, expected or actual", async () => {
    const { events, verdict } = await runCase("send | Password: hunter2\nreceive | Password: swordfish");
    expect(verdict).toBe(FAILS);
    expect(JSON.stringify(events)).not.toMatch(/hunter2|swordfish/);
  });
});

describe("a field that differs names the row that holds its expectation", () => {
  const rowsOf = ({ actions }) =>
    Object.fromEntries(differencesOf(actions.at(-1).verifications[0].fields).map(({ path, row }) => [path, row]));
  const SENT = ` | ref: s1 | Name: a | Size: 1
     | ref: s2 | Name: b | Size: 2
    send | Qty: 1 | Symbol: ACME | Market: X | Legs: [s1, s2]`;

  test("in the row itself, a component's row, a member's column and a group's entries in any order", async () => {
    const result = await runCase(`Sleep | #timeout: 0
      ${SENT}
       | ref: second | Name: b | Size: 9
       | ref: first | Name: a | Size: 8
       | ref: instrument | Market: Y
      receive | Qty: 2 | Instrument: [instrument] | Symbol: BOLT | Legs: [second, first]`);
    expect(rowsOf(result)).toEqual({
      Qty: 10,
      "Instrument.Market": 9,
      "Instrument.Symbol": 10,
      "Legs[0].Size": 7,
      "Legs[1].Size": 8,
    });
  });

  test("in an included block, and in a part that the including row hands to it", async () => {
    const block = "Block start | ref: check\nreceive | Qty: 2 | Instrument: ${check.Wanted}\nBlock end\n";
    const rows = `Sleep | #timeout: 0\n${SENT}\n | ref: wanted | Market: Y\nInclude block | #template: check | Wanted: [wanted]`;
    expect(rowsOf(await run(block + inCase(rows)))).toEqual({ Qty: 3, "Instrument.Market": 10 });
  });
});
