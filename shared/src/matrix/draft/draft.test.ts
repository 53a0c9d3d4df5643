import fc from "fast-check";
import Papa from "papaparse";
import { describe, expect, test } from "vitest";
import {
  addColumns,
  applySplice,
  asCell,
  COMMAS,
  deleteColumns,
  deleteRows,
  draftOfRows,
  duplicateRows,
  fillDown,
  findCells,
  formatClipboard,
  formatRows,
  insertColumns,
  insertRows,
  Layout,
  moveColumns,
  moveRows,
  parseClipboard,
  parseRows,
  pasteArea,
  replaceIn,
  scanRow,
  spliceBetween,
  withoutEmptyEnd,
  writeCell,
} from "./index.ts";

const holds = (...parts) => fc.assert(fc.property(...parts), { seed: 6, numRuns: 400 });
const draftOf = (text) => parseRows(text, COMMAS).rows.map(withoutEmptyEnd);
const csvOf = (draft) => formatRows(draft, COMMAS);
const rowsFrom = (top, bottom = top) => ({ top, bottom, left: 0, right: 0 });
const columnsFrom = (left, right = left) => ({ top: 0, bottom: 0, left, right });

const anyText = fc.string({ unit: fc.constantFrom(...'a1 ,\t\n"=-é$'), maxLength: 6 });
const anyCell = anyText.map(asCell);
const anyDraft = fc
  .tuple(fc.array(fc.array(anyCell, { maxLength: 4 }).map(withoutEmptyEnd), { maxLength: 5 }), fc.constant(["end"]))
  .map(([rows, last]) => [...rows, last]);
const damaged = { text: "12345678901234500000", severity: "error", message: "It has lost digits." };

describe("rows as text", () => {
  test("any draft comes back from the text view as the very same draft", () =>
    holds(anyDraft, (draft) => draftOfRows(parseRows(csvOf(draft), COMMAS).rows, draft) === draft));

  test("a CSV library reads the text view as we do", () =>
    holds(anyDraft, (draft) => {
      const { data } = Papa.parse(csvOf(draft), { delimiter: ",", newline: "\n" });
      expect(data.map(withoutEmptyEnd)).toEqual(draft);
    }));

  test("any block comes back from the clipboard, whichever line ends it is given", () =>
    holds(anyDraft, fc.constantFrom("\n", "\r\n"), (draft, end) => {
      expect(parseClipboard(formatClipboard(draft).replaceAll("\n", end)).map(withoutEmptyEnd)).toEqual(draft);
    }));

  test("half-typed text loses no letter, and each cell knows its place", () =>
    holds(
      fc.array(anyText).map((parts) => parts.join("")),
      (text) => {
        const { rows, starts } = parseRows(text, COMMAS);
        const letters = (from) => from.replace(/[\s,"]/g, "");
        expect(letters(rows.flat().join(""))).toBe(letters(text));
        const placed = starts.map((start) => scanRow(text, start).map(({ from, to }) => letters(text.slice(from, to))));
        expect(placed).toEqual(rows.map((cells) => cells.map(letters)));
      },
    ));

  test.each([
    ['"ID-" + ${a.Id}\tb\r\n', [['"ID-" + ${a.Id}', "b"]]],
    ['"quoted"\t""\n', [['"quoted"', '""']]],
    [
      '"two\r\nlines"\t"say ""hi"""\r\n\tx\r\n',
      [
        ["two\nlines", 'say "hi"'],
        ["", "x"],
      ],
    ],
    ['"open\tb\nc', [['"open', "b"], ["c"]]],
    ["\u00a0007\u200b ", [["007"]]],
  ])("a spreadsheet's %j", (text, rows) => expect(parseClipboard(text)).toEqual(rows));

  test("copied text cannot run as a formula, and numbers stay numbers", () =>
    expect(formatClipboard([["=1+1", "@x", "-1.5", "+cmd"]])).toBe(" =1+1\t @x\t-1.5\t +cmd\n"));

  test("a flag outlasts edits of the text around it, and goes when its cell is changed", () => {
    const hidden = { ...damaged, text: "" };
    const draft = [["a"], ["b", damaged], ["c", hidden]];
    const edited = (text, before = draft) => draftOfRows(parseRows(text, COMMAS).rows, before, draft);
    expect(edited(`a\nB,${damaged.text}\nC`)).toEqual([["a"], ["B", damaged], ["C", hidden]]);
    expect(edited(`c\nnew\n,,${damaged.text}\na`, [["a"]])).toEqual([["c", hidden], ["new"], ["", "", damaged], ["a"]]);
    expect(edited("a\nb,1\nc,*")).toEqual([["a"], ["b", "1"], ["c", "*"]]);
  });
});

describe("edits", () => {
  const draft = draftOf("a,b,c\nd\n,e,f");

  test.each([
    ["write past the edges", writeCell(draft, { row: 4, column: 1 }, "x"), "a,b,c\nd\n,e,f\n\n,x"],
    ["fill down", fillDown(draft, { top: 0, bottom: 2, left: 0, right: 1 }), "a,b,c\na,b\na,b,f"],
    ["fill one row from above", fillDown(draft, { top: 1, bottom: 1, left: 2, right: 2 }), "a,b,c\nd,,c\n,e,f"],
    ["insert rows", insertRows(draft, 1, 2), "a,b,c\n\n\nd\n,e,f"],
    ["delete rows", deleteRows(draft, rowsFrom(1, 9)), "a,b,c"],
    ["duplicate rows", duplicateRows(draft, rowsFrom(0, 1)), "a,b,c\nd\na,b,c\nd\n,e,f"],
    ["move rows down", moveRows(draft, rowsFrom(0, 1), 1), ",e,f\na,b,c\nd"],
    ["move the first row up", moveRows(draft, rowsFrom(0), -1), "a,b,c\nd\n,e,f"],
    ["insert a column", insertColumns(draft, 1, 1), "a,,b,c\nd\n,,e,f"],
    ["delete columns", deleteColumns(draft, columnsFrom(0, 1)), "c\n\nf"],
    ["move a column right", moveColumns(draft, columnsFrom(0), 1), "b,a,c\n,d\ne,,f"],
  ])("%s", (_, edited, text) => expect(csvOf(edited)).toBe(text));

  test("each edit is undone by its opposite", () =>
    holds(anyDraft, fc.nat(5), fc.nat(2), (before, at, more) => {
      const [rows, columns] = [rowsFrom(at, at + more), columnsFrom(at, at + more)];
      expect(deleteRows(insertRows(before, at, more + 1), rows)).toEqual(before);
      expect(deleteRows(duplicateRows(before, rows), rows)).toEqual(before);
      expect(deleteColumns(insertColumns(before, at, more + 1), columns)).toEqual(before);
      expect(moveRows(moveRows(before, rows, 1), rowsFrom(at + 1, at + more + 1), -1)).toEqual(before);
      expect(moveColumns(moveColumns(before, columns, 1), columnsFrom(at + 1, at + more + 1), -1)).toEqual(before);
    }));

  test("a splice turns any draft into any other", () =>
    holds(anyDraft, anyDraft, anyDraft, (shared, one, other) => {
      const [before, after] = [one, other].map((middle) => [...shared, ...middle, ...shared]);
      const splice = spliceBetween(before, after);
      expect(applySplice(before, splice)).toEqual(after);
      expect(splice.added.length).toBeLessThanOrEqual(other.length);
    }));

  test("a block repeats only over a selection that it fits", () => {
    const selected = { top: 1, left: 1, bottom: 4, right: 3 };
    expect(pasteArea(selected, 1, 1)).toEqual(selected);
    expect(pasteArea(selected, 2, 3)).toEqual(selected);
    expect(pasteArea(selected, 3, 2)).toEqual({ top: 1, left: 1, bottom: 3, right: 2 });
  });

  test("search takes its text literally, and a partial replacement leaves damage flagged", () => {
    const cells = [["${a.Id}", "$&", damaged], ["${A.ID}x"]];
    const search = { text: "${a.id}", matchCase: false, wholeCell: false };
    expect(findCells(cells, { ...search, matchCase: true })).toEqual([]);
    expect(findCells(cells, { ...search, wholeCell: true })).toEqual([{ row: 0, column: 0 }]);
    expect(replaceIn(cells, findCells(cells, search), search, "$&1")).toEqual([["$&1", "$&", damaged], ["$&1x"]]);
    const digits = { ...search, text: "123" };
    expect(replaceIn(cells, findCells(cells, digits), digits, "9")[0][2].severity).toBe("error");
  });
});

describe("layout", () => {
  const layout = new Layout(
    draftOf(`Title

#id,#Action,#execute,#comment,Qty
one,test case start,n
,send,,,5
,test case end
,test case start,,y
,Global Block start
,DefineHeader,,,Price,Side
,send,,,10,BUY
two,Test Case Start`),
  );

  test("blocks are counted as a range counts them, closed or not", () => {
    const found = layout.blocks.map(({ type, ordinal, first, last, enabled }) => [type, ordinal, first, last, enabled]);
    expect(found).toEqual([
      ["Test case", 1, 3, 5, false],
      ["Global Block", 1, 7, 9, true],
      ["Test case", 2, 10, 10, true],
    ]);
    expect(layout.blockAt(6)).toBeUndefined();
  });

  test("DefineHeader renames the fields below it", () => {
    expect([layout.get(4, "Qty"), layout.get(9, "Qty"), layout.get(9, "Price")]).toEqual(["5", "", "10"]);
    expect([layout.namingRow(9, 1), layout.namingRow(9, 4), layout.namingRow(4, 4)]).toEqual([2, 8, 2]);
  });

  test("a new field goes to the header in force, and a new # column to the first", () => {
    const added = new Layout(addColumns(layout, 9, ["Side", "Text", "#timeout"]));
    expect(added.headerAt(9).names).toEqual([
      "#id",
      "#action",
      "#execute",
      "#comment",
      "#timeout",
      "Price",
      "Side",
      "Text",
    ]);
    expect(added.headerAt(4).names).toEqual(["#id", "#action", "#execute", "#comment", "#timeout", "Qty"]);
    expect([added.get(4, "Qty"), added.get(9, "Side")]).toEqual(["5", "BUY"]);
  });
});
