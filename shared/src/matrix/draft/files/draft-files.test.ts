import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { dictionaries, loopback } from "../../../../../test-support/matrices.ts";
import { runOptionsSchema } from "../../../contracts/index.ts";
import { compileFile, fileOf, refusalOf, workbookOf } from "../../../files/testing/samples.ts";
import { checkDraft } from "../../assist/index.ts";
import { asCell, insertRows, Layout, withoutEmptyEnd, writeCell } from "../index.ts";
import { followRow, holdsOnlyCells, openDraft, writeDraft } from "./index.ts";

const context = { services: [loopback("loop")], dictionaries, options: runOptionsSchema.parse({}) };
const HEADER = ["#action", "#service_name", "#message_type", "Serial", "~note"];
const caseOf = (...rows) => [HEADER, ["test case start"], ...rows, ["test case end"]];
const rewritten = (draft, format) => ({ name: `m.${format}`, bytes: writeDraft(draft, `m.${format}`, format).bytes });

describe("saving a draft", () => {
  const awkward = fc.constantFrom("007", "1.10", "=1+1", '="a"', "TRUE", "2024-03-01", "a;b", "sep=;", "_x0041_", "-");
  const anyCell = fc.oneof(
    awkward,
    fc.string({ unit: fc.constantFrom(...'a0 ,;\t\n"=<&я😀'), maxLength: 6 }).map(asCell),
  );
  const anyRows = fc.array(fc.array(anyCell, { maxLength: 7 }).map(withoutEmptyEnd), { maxLength: 4 });

  test.each(["csv", "xlsx", "xls"])("%s keeps every cell's text and every row's number", (format) => {
    const property = fc.property(anyRows, anyRows, fc.constantFrom(0, 150), (title, rows, gap) => {
      const draft = [["Title"], ...title, HEADER, ...Array(gap).fill([]), ...rows, ["end"]];
      expect(openDraft(rewritten(draft, format)).draft).toEqual(draft);
    });
    fc.assert(property, { seed: 8, numRuns: 40 });
  });

  test("another delimiter and encoding become commas and UTF-8", () => {
    const cyrillic = Uint8Array.of(
      ...Buffer.from("sep=;\n\n#action;Text\nsend;1,5 "),
      0xcf,
      0xf0,
      0xe8,
      0xe2,
      0xe5,
      0xf2,
    );
    const file = fileOf("m.csv", cyrillic);
    expect(refusalOf(() => rewritten(openDraft(file).draft, "csv"))).toMatch(/row 3, column Text: .* is not UTF-8/);
    const { bytes } = rewritten(openDraft(file, "windows-1251").draft, "csv");
    expect(new TextDecoder().decode(bytes)).toBe('\r\n#action,Text\r\nsend,"1,5 Привет"\r\n');
  });

  test.each(["xlsx", "xls"])("damage in %s moves with its cell, and stops a save until it is typed again", (format) => {
    const opened = openDraft(workbookOf(format, caseOf(["send", "loop", "Order", 2 ** 60, 2 ** 61]))).draft;
    const draft = insertRows(opened, 2, 1);
    for (const target of ["csv", format, "json"]) {
      expect(refusalOf(() => rewritten(draft, target))).toMatch(/^row 4, column Serial: .* over 15 digits[^\n]*$/);
    }
    const mended = writeCell(draft, { row: 3, column: 3 }, "1152921504606846976");
    expect(compileFile(rewritten(mended, format)).problems).toEqual([]);
  });

  test("an error that shows in its text is saved, and is still an error", () => {
    const { draft } = openDraft(workbookOf("xlsx", caseOf(["send", "loop", "Order", { t: "e", v: 0x17, w: "#REF!" }])));
    expect(compileFile(rewritten(draft, "csv")).problems[0]).toMatchObject({
      severity: "error",
      row: 3,
      column: "Serial",
    });
  });

  test("a filter that YAML took for a comment is not saved as an empty cell", () => {
    const yaml = '- test case start:\n    r:\n      "#action": receive\n      Text: #\n';
    const { draft, lines } = openDraft(fileOf("m.yaml", yaml));
    expect(lines).toHaveLength(draft.length);
    expect(refusalOf(() => rewritten(draft, "yaml"))).toMatch(/^row 3, column Text: YAML takes # for a comment[^\n]*$/);
  });

  test("JSON says what it has no place for", () => {
    const { losses } = writeDraft(
      [["Title"], ...caseOf(["send", "", "", "", "", "stray"]), ["", "", "", "", "a note"]],
      "m.json",
      "json",
    );
    expect(losses.map(({ row }) => row).sort()).toEqual([1, 4, 6]);
  });

  test.each(["xlsx", "xls", "json", "yaml"])("only %s that we wrote is known to hold nothing but cells", (format) => {
    const rows = caseOf(["send", "loop", "Order", "1"]);
    const ours = rewritten(openDraft(rewritten(rows, format)).draft, format);
    expect(holdsOnlyCells(ours)).toBe(true);
    const theirs = format.startsWith("xls")
      ? workbookOf(format, rows)
      : { ...ours, bytes: Uint8Array.of(...ours.bytes, 10, 10) };
    expect(holdsOnlyCells(theirs)).toBe(false);
  });
});

describe("checking a draft", () => {
  const check = (file) => {
    const { draft, format } = openDraft(file);
    return checkDraft(new Layout(draft), file.name, format, context);
  };

  test("any sheet gets the problems that its file gets", () => {
    const row = fc.tuple(
      fc.constantFrom("send", "receive", "sned", "", "test case start", "test case end", "DefineHeader", "if"),
      fc.constantFrom("loop", "", "nobody"),
      fc.constantFrom("Order", "Odrer", ""),
      fc.constantFrom("1", "", "1.23457E+19", "#REF!", "${a.Id}", "Qty", 2 ** 60, { t: "n", v: 1.26, z: "0.0" }),
      fc.constantFrom("", "note"),
      fc.constantFrom("", "", "stray"),
    );
    const property = fc.property(fc.array(row, { maxLength: 6 }), (rows) => {
      const file = workbookOf("xlsx", [["Title"], [], ...caseOf(...rows)]);
      expect(check(file).map(({ cell, ...problem }) => problem)).toEqual(compileFile(file).problems);
    });
    fc.assert(property, { seed: 2, numRuns: 60 });
  });

  test("a problem is placed on its cell under the header in force, or else on the row's action", () => {
    const csv =
      "Qty,#action,#service_name,#message_type,Id\n,test case start\n,count,loop,Order\nId,DefineHeader,,,Qty\n,send,loop,Order,many\n,test case end";
    const placed = check(fileOf("m.csv", csv)).map(({ column, cell }) => [column, cell.row, cell.column]);
    expect(placed).toContainEqual(["#messages_count", 2, 1]);
    expect(placed).toContainEqual(["Qty", 4, 4]);
  });
});

describe("following a row into a later version", () => {
  const order = (serial) => ["send", "loop", "Order", serial];
  const earlier = [...caseOf(order("1"), order("2")), ...caseOf(order("2"), order("3")).slice(1)];

  test.each([
    ["a twin row keeps its own case", insertRows(earlier, 1, 2), 6, { row: 8, fate: "same" }],
    [
      "a moved column changes nothing",
      earlier.map(([action, ...rest]) => [action, "", ...rest]),
      7,
      { row: 7, fate: "same" },
    ],
    ["an edited row", earlier.toSpliced(7, 1, ["Sleep"], order("4")), 7, { row: 8, fate: "changed" }],
    ["a moved row", [...earlier.toSpliced(2, 1), order("1")], 2, { row: 8, fate: "same" }],
    ["a deleted row", earlier.toSpliced(3, 1), 3, { row: 3, fate: "gone" }],
  ])("%s", (_, later, row, followed) => expect(followRow(earlier, row, later)).toEqual(followed));
});
