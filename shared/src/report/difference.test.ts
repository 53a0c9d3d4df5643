import { describe, expect, it } from "vitest";
import { describeAction, differencesOf, formatDuration, MAX_DIFFERENCE_ROWS } from "./index.ts";

const failed = (name, more) => ({ name, status: "FAILED", ...more });
const linesOf = (fields) =>
  describeAction({ row: 2, action: "receive", verifications: [{ messageId: 1, status: "FAILED", fields }] }).slice(3);

describe("differences", () => {
  it("name a group only when it is wrong in itself", () => {
    const role = failed("PartyRole", { expected: "1", actual: "3" });
    const group = failed("NoPartyIDs", { children: [failed("[0]", { children: [role] })] });
    const missing = failed("Instrument", { hint: "Missing", children: [failed("Symbol", { expected: "A" })] });
    expect(differencesOf([group, missing]).map(({ path }) => path)).toEqual([
      "NoPartyIDs[0].PartyRole",
      "Instrument",
      "Instrument.Symbol",
    ]);
  });

  it("show where two long values part", () => {
    const long = "x".repeat(5000);
    const [line] = linesOf([failed("Text", { expected: `${long}A${long}`, actual: `${long}B${long}` })]);
    expect(line).toMatch(/…x+Ax+… +…x+Bx+…$/);
  });

  it.each([
    ["A ", '"A "'],
    ["", '""'],
    ["A\x01", "A\\x01"],
    ["A\u200bB", "A\\u200bB"],
    ["A\u00a0B", "A\\xa0B"],
    ["A\u{e0041}", "A\\u{e0041}"],
  ])("leave nothing invisible in %j", (actual, shown) => {
    expect(linesOf([failed("Text", { expected: "A", actual })])).toEqual([`    Text   A         ${shown}`]);
  });

  it("count the rows that they leave out", () => {
    const fields = Array.from({ length: MAX_DIFFERENCE_ROWS + 7 }, (_, index) => failed(`F${index}`));
    expect(linesOf(fields).at(-1)).toBe("    and 7 more");
  });
});

it.each([
  [0.000_084, "84 µs"],
  [0.000_999_6, "1.0 ms"],
  [0.25, "250 ms"],
  [59.96, "1 min 0 s"],
  [7260, "2 h 1 min"],
])("writes %d seconds as %s", (seconds, text) => {
  expect(formatDuration(seconds)).toBe(text);
});
