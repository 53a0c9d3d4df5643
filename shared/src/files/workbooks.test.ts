import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { hasReference, referencePath } from "../../../test-support/needs.ts";
import { formatProblem } from "../problems/index.ts";
import { readSheet, writeSheet, zip } from "./index.ts";
import { compileFile, fileOf, refusalOf, workbookOf, xlsxOf } from "./testing/samples.ts";

const gridOf = (file) => {
  const { header, rows } = readSheet(file);
  return [header, ...rows].map(({ number, cells }) => [number, ...cells]);
};
const number = (v, z) => ({ t: "n", v, z });

describe.each(["xlsx", "xls"])("a cell of an %s workbook", (format) => {
  const sheetWith = (cell, options) => readSheet(workbookOf(format, [["#action"], [cell]], options));
  const compileWith = (column, cell) =>
    compileFile(
      workbookOf(format, [
        ["#action", "#service_name", "#message_type", column],
        ["test case start"],
        ["send", "loop", "Order", cell],
        ["test case end"],
      ]),
    );

  test.each([
    [1500, "1500"],
    [-10.25, "-10.25"],
    [123456789012345, "123456789012345"],
    [0.00000001, "0.00000001"],
    [0.1 + 0.2, "0.3"],
    [number(10.5, "0.00"), "10.50"],
    [number(42, "000000"), "000042"],
    [number(45352.5, "yyyy-mm-dd hh:mm:ss"), "2024-03-01 12:00:00"],
    [number(45352 + 10 / 24, "yyyymmdd-hh:mm:ss"), "20240301-10:00:00"],
    [true, "TRUE"],
    ["12345678901234567890", "12345678901234567890"],
    [" a\r\nб ", "a\nб"],
  ])("%j reads as %j", (cell, text) => {
    expect(sheetWith(cell)).toMatchObject({ rows: [{ cells: [text] }], damaged: [], warnings: [] });
  });

  test("counts its dates from 1904 if the workbook does", () => {
    expect(sheetWith(number(43890, "yyyy-mm-dd"), { date1904: true }).rows[0].cells).toEqual(["2024-03-01"]);
  });

  test.each([
    [number(10.256, "0.00"), "10.26", /holds 10.256 and displays 10.26/],
    [number(45352, "m/d/yy"), "3/1/24", /month first/],
  ])("%j reads as it is displayed, with a warning", (cell, text, warning) => {
    const { rows, warnings } = sheetWith(cell);
    expect(rows[0].cells).toEqual([text]);
    expect(warnings).toMatchObject([{ row: 2, column: "A", message: expect.stringMatching(warning) }]);
  });

  test.each([
    [1234567890123456, /Cell D3 is a number of over 15 digits/],
    [number(1.2345678901234567e19, "0"), /Cell D3 is a number of over 15 digits/],
    [12345678.12345678, /Cell D3 is a number of over 15 digits/],
    [{ t: "e", v: 0x17 }, /Cell D3 holds the error #REF!/],
    [number(0, "0;-0;;@"), /Cell D3 holds 0 under a format that hides it/],
    [number(-1, "yyyy-mm-dd"), /Cell D3 holds -1 under a format that cannot be shown/],
  ])("%j is an error, unless its column is commented out", (cell, message) => {
    expect(compileWith("Id", cell).problems).toMatchObject([
      { severity: "error", row: 3, column: "Id", message: expect.stringMatching(message) },
    ]);
    expect(compileWith("~Id", cell).problems).toEqual([]);
  });

  test("that is damaged is not converted into one that looks sound", () => {
    expect(refusalOf(() => writeSheet(sheetWith(1e17), "csv"))).toMatch(/row 2.* over 15 digits/);
  });

  test("on a later sheet is not read, and the user is told why", () => {
    const { problems } = compileFile(workbookOf(format, [["#action"]], { before: [["Read me"]] }));
    expect(problems.map(formatProblem)[0]).toMatch(/Only the first sheet, "Notes", is read/);
  });
});

describe("XLSX as other programs write it", () => {
  const cellOf = (xml, texts) => readSheet(xlsxOf(`<row><c t="str"><v>#action</v></c></row><row>${xml}</row>`, texts));

  test.each([
    ['<c t="inlineStr"><is><r><t>a</t></r><r><t>b</t></r></is></c>', "ab"],
    ['<c t="s"><v>0</v></c>', "株"],
    ['<c t="str"><f>A1&amp;"x"</f><v>a_x0001_b</v></c>', "a\x01b"],
    ["<c><f>1/3</f><v>0.33333333333333331</v></c>", "0.333333333333333"],
    ["<c><v>10.099999999999999</v></c>", "10.1"],
  ])("%s", (xml, text) => {
    const sheet = cellOf(xml, "<si><t>株</t><rPh><t>カブ</t></rPh></si>");
    expect(sheet).toMatchObject({ rows: [{ cells: [text] }], damaged: [] });
  });

  test("a formula that was never computed is not taken for an empty cell", () => {
    expect(cellOf("<c><f>1+1</f></c>").damaged[0].message).toMatch(/Cell A2 is a formula with no saved value/);
  });

  test("a formula that changes by itself is warned of", () => {
    expect(cellOf("<c><f>TODAY()</f><v>45352</v></c>").warnings[0].message).toMatch(/last saved/);
  });

  test("another kind of zip is refused as such", () => {
    const other = fileOf("m.xlsx", zip([fileOf("content.xml", "<a/>")]));
    expect(refusalOf(() => readSheet(other))).toMatch(/not an XLSX workbook/);
  });
});

test("an XLS file whose sectors are chained in a circle is refused", () => {
  const file = workbookOf("xls", [["#action"]]);
  const view = new DataView(file.bytes.buffer);
  const [table, directory] = [view.getUint32(76, true), view.getUint32(48, true)];
  view.setUint32((table + 1) * 512 + directory * 4, directory, true);
  expect(refusalOf(() => readSheet(file))).toBe("m.xls: The workbook is damaged or cut short.");
});

describe.runIf(hasReference())("Sailfish's own workbooks", () => {
  const corpus = (name) => fileOf(name, readFileSync(referencePath("sailfish/corpus/workbooks", name)));

  test.each(["Execl_97_2003.xls", "Execl_2007_2013.xlsx"])("%s has the cells of its CSV twin", (name) => {
    expect(gridOf(corpus(name))).toEqual(gridOf(corpus("Csv.csv")));
    expect(gridOf(corpus(name)).map(([row]) => row)).toEqual([1, 2, 4]);
  });

  test.each(["XLSwithformuladata.xls", "XLSXwithformuladata.xlsx"])("%s gives each formula's value", (name) => {
    const grid = gridOf(corpus(name));
    expect(grid[4].slice(0, 4)).toEqual([5, "5", "6", "7"]);
    expect(grid.slice(0, 10)).toEqual(gridOf(corpus(name.replace("formula", "static"))).slice(0, 10));
  });
});
