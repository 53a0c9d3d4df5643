import { readdirSync, readFileSync } from "node:fs";
import fc from "fast-check";
import Papa from "papaparse";
import { describe, expect, test } from "vitest";
import { hasReference, referencePath } from "../../../test-support/needs.ts";
import { trimCell } from "./grid.ts";
import { guardCell, readSheet, SHEET_FORMATS, unzip, writeSheet, zip } from "./index.ts";
import { fileOf, recordsOf, refusalOf, survivesMangling, xlsxOf } from "./testing/samples.ts";

const AWKWARD = [
  ...[
    "007",
    "1.10",
    "-0.50",
    "1E5",
    "12345678901234567890",
    "2024-03-01",
    "10:00",
    "TRUE",
    "null",
    "~",
    "NO",
    "*",
    "#",
  ],
  ...[
    "=1+1",
    '="a"',
    "+44",
    "-x",
    "@a",
    "'=b",
    "'-'",
    '"',
    ",",
    ";",
    "\t",
    "\n",
    " ",
    "\u00a0",
    "\x01",
    "\x85",
    "\u2028",
  ],
  ...[
    "_x0041_",
    "_x005F_",
    "&amp;",
    "<a>",
    "\\",
    ": ",
    " #",
    "#{f()}",
    "${a.b}",
    "[a,b]",
    "<<",
    "sep=;",
    "é",
    "株",
    "😀",
  ],
];
const text = fc
  .array(
    fc.oneof(fc.constantFrom(...AWKWARD), fc.string({ maxLength: 4 }), fc.string({ unit: "grapheme", maxLength: 2 })),
    {
      maxLength: 3,
    },
  )
  .map((pieces) => trimCell(pieces.join("")));
const COLUMNS = ["#action", "#reference", "#description", "Id", "55", "No Legs", "~note", "__proto__"];
const row = fc
  .tuple(fc.constantFrom("send", "receive", "if"), fc.constantFrom("", "a", "b", "1", "#description", "row_3"))
  .chain((start) => fc.array(text, { maxLength: COLUMNS.length - 2 }).map((cells) => [...start, ...cells]));
const block = fc
  .tuple(fc.constantFrom("test case", "block", "Global Block"), text, fc.array(row, { maxLength: 4 }))
  .map(([kind, description, rows]) => [[`${kind} start`, "", description], ...rows, [`${kind} end`]]);

const sheetOf = (rows) => ({
  file: "m",
  header: { number: 1, cells: COLUMNS },
  rows: rows.map((cells, index) => ({ number: index + 2, cells })),
  damaged: [],
  warnings: [],
});
const through = (sheet, format) => readSheet({ name: `m.${format}`, bytes: writeSheet(sheet, format).bytes });

test("a matrix keeps every cell through any chain of formats", () => {
  const formats = fc.shuffledSubarray([...SHEET_FORMATS], { minLength: 2 });
  const property = fc.property(fc.array(block, { minLength: 1, maxLength: 3 }), formats, (blocks, chain) => {
    const original = sheetOf(blocks.flat());
    let sheet = original;
    for (const format of chain) {
      sheet = through(sheet, format);
      expect(recordsOf(sheet), format).toEqual(recordsOf(original));
    }
  });
  fc.assert(property, { seed: 1, numRuns: 100 });
});

test.each(["xls", "xlsx", "csv"])("%s keeps long texts, many texts and the rows' numbers", (format) => {
  const rows = Array.from({ length: 600 }, (_, at) => ["send", "", `${"жé".repeat(at % 40)}${at}`]);
  const original = sheetOf([...rows, ["send", "", "ж😀".repeat(1333)], ["send", "", "9".repeat(4000)]]);
  original.rows.at(-1).number += 3;
  expect(through(original, format).rows).toEqual(original.rows);
});

test("what a format cannot hold is refused, not cut", () => {
  const write = (cell, format) => refusalOf(() => writeSheet(sheetOf([["send", "", cell]]), format));
  expect(write("a".repeat(40_000), "xlsx")).toMatch(/row 2, column C: XLSX cannot hold more than 32,767 characters/);
  expect(write("a".repeat(4001), "xls")).toMatch(/row 2, column C: XLS cannot hold more than 4,000 characters/);
  expect(write("a\rb", "csv")).toMatch(/row 2, column #description: CSV cannot hold the control character/);
  expect(refusalOf(() => writeSheet(sheetOf([Array(300).fill("a")]), "xls"))).toMatch(/more than 256 columns/);
});

describe("an exported CSV cell", () => {
  test.each([
    ["12345678901234567890", '="12345678901234567890"'],
    ["007", '="007"'],
    ["10.10", '="10.10"'],
    ["2024-03-01", '="2024-03-01"'],
    ["1E5", '="1E5"'],
    ["=cmd|' /C calc'!A0", "\t=cmd|' /C calc'!A0"],
    ["-${a.Qty}", "\t-${a.Qty}"],
    ["@SUM(1)", "\t@SUM(1)"],
    ["-10.25", "-10.25"],
    ["1500", "1500"],
    ["ACME", "ACME"],
  ])("%j is written as %j", (cell, written) => {
    expect(guardCell(cell)).toBe(written);
  });

  test("starts as a formula only to hold a number or a date as text", () => {
    const property = fc.property(text, (cell) => {
      const csv = new TextDecoder().decode(writeSheet(sheetOf([["send", "", cell]]), "csv").bytes);
      const [, [, , written]] = Papa.parse(csv, { delimiter: "," }).data;
      expect(written).toMatch(/^(?![=+\-@])|^-[\d.]+$|^="[^"]*"$/);
    });
    fc.assert(property, { seed: 2, numRuns: 1000 });
  });
});

describe("mangled bytes are read or refused, and never crash", () => {
  const sample = sheetOf([["test case start", "", "café"], ["send", "a", 'x, "y"', "007", "1"], ["test case end"]]);

  test.each(SHEET_FORMATS)("of %s", (format) => {
    survivesMangling(fileOf(`m.${format}`, writeSheet(sample, format).bytes), readSheet, format === "xls" ? 1500 : 400);
  });

  test("of the XML inside a workbook", () => {
    const rows =
      '<row r="1"><c r="A1" t="s"><v>0</v></c><c r="B1" s="1"><f>1</f><v>1.5</v></c><c t="d"><v>2024-03-01</v></c></row>';
    survivesMangling(fileOf("m.xlsx", rows), ({ bytes }) =>
      readSheet(xlsxOf(Buffer.from(bytes).toString(), "<si><t>#action</t></si>", { compress: false })),
    );
  });

  test("of a zip, which never yields changed contents", () => {
    const entry = fileOf("a.xml", "<a>some text, some text, some text</a>");
    survivesMangling(fileOf("a.zip", zip([entry])), (file) => {
      for (const { bytes } of unzip(file)) expect(bytes).toEqual(entry.bytes);
    });
  });
});

describe.runIf(hasReference())("Sailfish's own files", () => {
  const corpus = (...path) => fileOf(path.at(-1), readFileSync(referencePath("sailfish/corpus", ...path)));

  test.each(["csv", "xls", "xlsx"])("keep their cells as %s", (format) => {
    for (const name of readdirSync(referencePath("sailfish/corpus/matrices"))) {
      const sheet = readSheet(corpus("matrices", name));
      expect(through(sheet, format).rows, name).toEqual(sheet.rows);
    }
  });

  test("an XLS from Excel survives mangling", () => {
    survivesMangling(corpus("workbooks", "XLSwithformuladata.xls"), readSheet, 1500);
  });
});
