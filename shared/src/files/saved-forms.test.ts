import { describe, expect, test } from "vitest";
import { formatProblem } from "../problems/index.ts";
import { readSheet, SHEET_FORMATS, writeSheet } from "./index.ts";
import { compileFile, fileOf, recordsOf, refusalOf, workbookOf } from "./testing/samples.ts";

const ROWS = [
  ["#action", "#service_name", "#message_type", "Id", "Text", "Price"],
  ["test case start", "", "", "", "", ""],
  ["send", "loop", "Order", "12345678901234567890", 'a, "b"; c\nd €5 café', "10.25"],
  ["test case end", "", "", "", "", ""],
];
const EXPECTED = ROWS.slice(1).map((cells) =>
  Object.fromEntries(cells.flatMap((text, index) => (text ? [[ROWS[0][index], text]] : []))),
);
const quoted = (cell) => (/[",;\n]/.test(cell) ? `"${cell.replaceAll('"', '""')}"` : cell);
const csv = (delimiter = ",", rows = ROWS) => rows.map((cells) => `${cells.map(quoted).join(delimiter)}\n`).join("");
const CLEAN = csv();
const withHeader = (change) =>
  csv(",", [ROWS[0].map((name) => (name[0] === "#" ? change(name) : name)), ...ROWS.slice(1)]);
const utf16 = (text) => Buffer.from(text, "utf16le");
const utf32 = (text) => new Uint8Array(Uint32Array.from(text, (char) => char.codePointAt(0)).buffer);

describe("a CSV file gives the same rows as a clean one", () => {
  test.each([
    ["with a byte-order mark", `\ufeff${CLEAN}`],
    ["with two, from a second save", `\ufeff\ufeff${CLEAN}`],
    ["in UTF-16LE with tabs, as Excel's Unicode Text", utf16(`\ufeff${csv("\t").replaceAll("\n", "\r\n")}`)],
    ["in UTF-16BE", utf16(`\ufeff${CLEAN}`).swap16()],
    ["in UTF-16LE with no mark", utf16(CLEAN)],
    ["in UTF-16BE with no mark", utf16(CLEAN).swap16()],
    ["in UTF-32", utf32(`\ufeff${CLEAN}`)],
    ["in Windows-1252", Buffer.from(CLEAN.replace("€", "\x80"), "latin1")],
    ["with semicolons", csv(";")],
    ["with tabs", csv("\t")],
    ["with a sep= line", `sep=^\r\n${csv("^")}`],
    ["with a sep= line that a spreadsheet has saved again", `\ufeff"sep=;";;;\n${csv(";")}`],
    ["with CRLF", CLEAN.replaceAll("\n", "\r\n")],
    ["with CR", CLEAN.replaceAll("\n", "\r")],
    ["with CR CR LF", CLEAN.replaceAll("\n", "\r\r\n")],
    ["with no last line end", CLEAN.trimEnd()],
    ["with a DOS end mark", `${CLEAN}\x1a`],
    ["under empty rows", `\n,,,\n${CLEAN}`],
    ["under a title with another delimiter in it", `Orders, March\n\n${csv(";")}`],
    ["under a title that looks like YAML", `- draft -\n${CLEAN}`],
    [
      "with trailing empty columns",
      csv(
        ",",
        ROWS.map((cells) => [...cells, "", "", ""]),
      ),
    ],
    [
      "with a leading empty column",
      csv(
        ",",
        ROWS.map((cells) => ["", ...cells]),
      ),
    ],
    ["with system headers in capitals", withHeader((name) => name.toUpperCase())],
    ["with padded system headers", withHeader((name) => ` ${name}\u00a0`)],
    ["with invisible padding", CLEAN.replace("Order", "\u200bOrder\u00a0")],
    ["with spaces around its delimiters", csv(" , ")],
  ])("%s", (_, content) => {
    const file = fileOf("m.csv", content);
    expect(recordsOf(readSheet(file))).toEqual(EXPECTED);
    expect(compileFile(file).program.cases).toHaveLength(1);
  });

  test("when it is long enough to be scanned and cut into pieces", () => {
    const rows = [ROWS[0], ...Array(30_000).fill(ROWS[2])];
    const sheet = readSheet(fileOf("m.csv", csv(" , ", rows).replaceAll("\n", "\r\r\n")));
    expect(new Set(sheet.rows.map(({ cells }) => cells.join()))).toEqual(new Set([ROWS[2].join()]));
    expect(sheet.rows.at(-1).number).toBe(30_001);
  });
});

test.each(SHEET_FORMATS)("%s is told by its content, whatever the extension", (format) => {
  const { bytes } = writeSheet(readSheet(fileOf("m.csv", CLEAN)), format);
  for (const name of ["m.csv", "m.XLS", "m.xlsx", "m.json", "m.yaml", "m.txt", "m"]) {
    expect(recordsOf(readSheet({ name, bytes })), name).toEqual(EXPECTED);
  }
});

test.each(["xls", "xlsx"])("%s may have a title, empty rows and padded headers", (format) => {
  const header = ROWS[0].map((name) => (name[0] === "#" ? ` ${name.toUpperCase()} ` : name));
  const sheet = readSheet(workbookOf(format, [["Orders"], [], header, ...ROWS.slice(1)]));
  expect(recordsOf(sheet)).toEqual(EXPECTED);
  expect(sheet.rows.map(({ number }) => number)).toEqual([4, 5, 6]);
});

test("rows have the numbers that a spreadsheet shows", () => {
  const sheet = readSheet(fileOf("m.csv", `sep=,\nTitle\n\n${CLEAN}`));
  expect([sheet.header, ...sheet.rows].map(({ number }) => number)).toEqual([3, 4, 5, 6]);
});

describe("a code page", () => {
  const matrix = (description, text) =>
    fileOf(
      "m.csv",
      `#action,#description,#service_name,#message_type,Text\ntest case start,${description}\nsend,,loop,Order,${text}\ntest case end`,
      "latin1",
    );
  const CYRILLIC = "\xc7\xe0\xff\xe2\xea\xe0";

  test("that is assumed is said aloud", () => {
    expect(compileFile(matrix("", "caf\xe9")).problems).toMatchObject([
      { severity: "warning", line: 3, message: expect.stringContaining("Windows-1252") },
    ]);
  });

  test("is not in doubt over curly quotes alone", () => {
    const sheet = readSheet(matrix("\x93a\x94\xa0b", "x"));
    expect([sheet.rows[0].cells[1], sheet.warnings]).toEqual(["“a”\u00a0b", []]);
  });

  test("that is plainly another stops a garbled value from being sent, but not a description", () => {
    const { program, problems } = compileFile(matrix("", CYRILLIC));
    expect(program).toBeUndefined();
    expect(problems.at(-1)).toMatchObject({ row: 3, column: "Text", message: expect.stringContaining("--encoding") });
    expect(compileFile(matrix(CYRILLIC, "x")).program).toBeDefined();
  });

  test("can be named, and a byte-order mark outranks the name", () => {
    const encoding = "windows-1251";
    expect(recordsOf(readSheet(matrix("", CYRILLIC), { encoding }))[1].Text).toBe("Заявка");
    expect(recordsOf(readSheet(fileOf("m.csv", `\ufeff${CLEAN}`), { encoding }))).toEqual(EXPECTED);
    expect(refusalOf(() => readSheet(matrix("", "x"), { encoding: "klingon" }))).toMatch(/not a known encoding/);
  });
});

test.each([
  ["nothing", "", /m.csv: The file is empty/],
  ["an unclosed quote", '#action,a,b\nx,"1,2\ny,3', /row 2, column B: A cell opens a quote that is never closed/],
  ["a stray quote", '#action,a,b\nx,1,"a"b"\n', /row 2, column C: A quoted cell has text after/],
  ["a stray quote far down", `#action,a\n${"abcdefghij,123456789\n".repeat(1e5)}x,"a"b"\ny,1`, /row 100002, column B/],
  ["two encodings", Buffer.concat([Buffer.from("#action\ncafé\n"), Buffer.of(0xe9)]), /line 3: .* not valid UTF-8/],
  ["rows sorted above the header", "test case end\n#action\nsend", /row 1: This row is above the header, row 2/],
  ["a web page", "<html><table>", /XML or a web page/],
  ["a PDF", "%PDF-1.7", /PDF document/],
  ["a zero byte", "#action\nse\0nd", /line 2: The file holds zero bytes/],
])("a file with %s is refused by place and cause", (_, content, message) => {
  expect(refusalOf(() => readSheet(fileOf("m.csv", content)))).toMatch(message);
});

describe("what a spreadsheet has damaged is named by cell, in every format", () => {
  const problemsOf = (action, column, text, format) => {
    const rows = [[...ROWS[0].slice(0, 3), column], ROWS[1], [action, "loop", "Order", text], ROWS[3]];
    const { bytes } = writeSheet(readSheet(fileOf("m.csv", csv(";", rows))), format);
    return compileFile({ name: "m", bytes }).problems;
  };

  test.each([
    ["Id", "1.23457E+19", /shortened/],
    ["Id", "1,23457E+19", /shortened/],
    ["Id", "1.2345678901234567e+19", /shortened/],
    ["Id", "1.23457E+019", /shortened/],
    ["Serial", "1.23457E+11", /shortened/],
    ["Price", "1.23457E+11", /shortened/],
    ["Price", "10,25", /comma/],
    ["Ratio", "1.234,5", /comma/],
    ["Qty", "1,500", /comma/],
    ["Text", "#REF!", /spreadsheet's error/],
    ["Price", "#N/A", /spreadsheet's error/],
    ["Text", "#BEZUG!", /spreadsheet's error/],
    ["Text", "#ЗНАЧ!", /spreadsheet's error/],
    ["Text", "Err:502", /spreadsheet's error/],
    ["Qty", "########", /widen the column/],
  ])("%s = %s", (column, text, cause) => {
    for (const action of ["send", "receive"]) {
      const expected = { severity: "error", column, message: expect.stringMatching(cause) };
      expect(problemsOf(action, column, text, "csv")[0]).toMatchObject({ ...expected, row: 3 });
      for (const format of SHEET_FORMATS) expect(problemsOf(action, column, text, format)[0]).toMatchObject(expected);
    }
  });

  test.each([
    ["Id", "12345678901234567890"],
    ["Id", "1E5"],
    ["Text", "10,25"],
    ["Ratio", "1.23457E+19"],
    ["Text", '#{toString("#REF!")}'],
    ["~Note", "#REF!"],
  ])("but %s = %s is sound", (column, text) => {
    expect(problemsOf("send", column, text, "csv").map(formatProblem)).toEqual([]);
  });
});
