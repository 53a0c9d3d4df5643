import { SaxesParser } from "saxes";
import { InputError, messageOf } from "../problems/index.ts";
import { Grid } from "./grid.ts";
import type { InputFile } from "./input-file.ts";
import { MAX_COLUMNS, MAX_NESTING, MAX_NODES } from "./limits.ts";
import { type CellValue, cellText, WorkbookCells } from "./workbook-cells.ts";
import { unzip } from "./zip.ts";

// SheetJS builds a whole workbook in memory before any limit can apply, so the XML is streamed here instead.

const CHUNK_BYTES = 1 << 20;
/** Far above the 32,767 characters of a cell; it bounds what the parser buffers. */
const MAX_BYTES_WITHOUT_TAG = 4 * CHUNK_BYTES;
const CHANGES_BY_ITSELF = /\b(?:TODAY|NOW|RAND|RANDBETWEEN)\(/i;
/** Excel stops at 32,767 characters, each of which may be written as _x0001_. */
const LONGEST_STORED_TEXT = 7 * 32_767;
const DAYS_FROM_1900_TO_1970 = 25_569;

type Attributes = Readonly<Record<string, string>>;

interface Visitor {
  open?(name: string, attributes: Attributes, parent: string): void;
  /** `text` is what the element held, if it had no children. */
  close?(name: string, text: string, parent: string): void;
}

const damaged = (file: string, cause: string) => InputError.at({ file }, `The workbook is damaged: ${cause}.`);

function walk(workbook: InputFile, path: string | undefined, visitor: Visitor): boolean {
  const [part] = path ? unzip(workbook, (name) => name.toLowerCase() === path.toLowerCase()) : [];
  if (!part) return false;
  const parser = new SaxesParser({ position: false, xmlns: false });
  const open: string[] = [];
  let [text, sinceTag] = ["", 0];
  const addText = (more: string) => {
    text += more;
  };
  parser.on("opentag", (tag) => {
    const name = tag.name.slice(tag.name.indexOf(":") + 1);
    visitor.open?.(name, tag.attributes, open.at(-1) ?? "");
    if (open.push(name) > MAX_NESTING) throw new Error("elements are nested too deeply");
    text = "";
    sinceTag = 0;
  });
  parser.on("closetag", () => {
    const name = open.pop() ?? "";
    visitor.close?.(name, text, open.at(-1) ?? "");
  });
  parser.on("text", addText);
  parser.on("cdata", addText);
  try {
    const decoder = new TextDecoder(part.bytes[0] === 0xff ? "utf-16le" : "utf-8", { fatal: true });
    for (let at = 0; at < part.bytes.length; at += CHUNK_BYTES) {
      sinceTag += CHUNK_BYTES;
      if (sinceTag > MAX_BYTES_WITHOUT_TAG) throw new Error("one element is megabytes long");
      parser.write(decoder.decode(part.bytes.subarray(at, at + CHUNK_BYTES), { stream: true }));
    }
    parser.close();
  } catch (error) {
    throw error instanceof InputError
      ? error
      : damaged(workbook.name, `${path}: ${messageOf(error).replace(/\.$/, "")}`);
  }
  return true;
}

/** The parts that one part links to, by id and by the last word of their type. */
function linksOf(workbook: InputFile, part: string): Map<string, string> {
  const folder = part.slice(0, part.lastIndexOf("/") + 1);
  const links = new Map<string, string>();
  walk(workbook, `${folder}_rels/${part.slice(folder.length)}.rels`, {
    open(_, { Id = "", Type = "", Target = "" }) {
      const path = Target.startsWith("/") ? Target.slice(1) : folder + Target;
      if (links.size < MAX_COLUMNS) links.set(`id ${Id}`, path).set(Type.slice(Type.lastIndexOf("/") + 1), path);
    },
  });
  return links;
}

function readBook(workbook: InputFile) {
  const path = linksOf(workbook, "").get("officeDocument") ?? "xl/workbook.xml";
  const book = { sheetId: "", sheetNames: [] as string[], date1904: false, awaitsCalculation: false };
  const isOn = (flag?: string) => flag === "1" || flag === "true";
  if (path.endsWith(".xml")) {
    walk(workbook, path, {
      open(name, attributes) {
        if (name === "workbookPr") book.date1904 ||= isOn(attributes.date1904);
        if (name === "calcPr") book.awaitsCalculation = isOn(attributes.fullCalcOnLoad);
        if (name !== "sheet" || book.sheetNames.length > 1) return;
        book.sheetId ||= Object.entries(attributes).find(([key]) => key.endsWith(":id"))?.[1] ?? "";
        book.sheetNames.push(attributes.name ?? "");
      },
    });
  }
  if (!book.sheetId) {
    throw InputError.at(
      { file: workbook.name },
      "The file is a zip archive but not an XLSX workbook: save it as XLSX or CSV.",
    );
  }
  const links = linksOf(workbook, path);
  return {
    ...book,
    sheet: links.get(`id ${book.sheetId}`),
    strings: links.get("sharedStrings"),
    styles: links.get("styles"),
  };
}

const unescapeText = (text: string) =>
  text.includes("_x")
    ? text.replace(/_x([\da-fA-F]{4})_/g, (_, code) => String.fromCharCode(Number.parseInt(code, 16)))
    : text;

/** A phonetic hint, `rPh`, is not part of the text. */
const isTextRun = (name: string, parent: string) => name === "t" && parent !== "rPh";

function withRun(text: string, run: string): string {
  if (text.length + run.length > LONGEST_STORED_TEXT) throw new Error("a text is longer than a cell can hold");
  return text + run;
}

function readStrings(workbook: InputFile, path: string | undefined, grid: Grid): string[] {
  const strings: string[] = [];
  let runs = "";
  walk(workbook, path, {
    close(name, text, parent) {
      if (isTextRun(name, parent)) runs = withRun(runs, text);
      if (name !== "si") return;
      if (strings.push(cellText(unescapeText(runs))) > MAX_NODES)
        throw grid.tooMany(undefined, MAX_NODES, "different texts");
      runs = "";
    },
  });
  return strings;
}

/** Each style's number format: its pattern, or the number of a built-in one. */
function readFormats(workbook: InputFile, path: string | undefined): (string | number)[] {
  const patterns = new Map<string, string>();
  const ids: string[] = [];
  walk(workbook, path, {
    open(name, { numFmtId = "0", formatCode = "" }, parent) {
      if (name === "numFmt" && parent === "numFmts") patterns.set(numFmtId, formatCode.slice(0, 255));
      if (name === "xf" && parent === "cellXfs") ids.push(numFmtId);
      if (ids.length + patterns.size > MAX_NODES) throw new Error("it has millions of styles");
    },
  });
  return ids.map((id) => patterns.get(id) ?? Number(id));
}

/** Of `B7`, 1. */
function columnOf(address: string): number {
  let column = 0;
  for (let at = 0; address.charCodeAt(at) >= 65; at++) column = column * 26 + (address.charCodeAt(at) & 31);
  return column - 1;
}

/** The first sheet. */
export function readXlsx(workbook: InputFile): Grid {
  const grid = new Grid(workbook.name);
  const book = readBook(workbook);
  grid.sheetNames = book.sheetNames;
  const strings = readStrings(workbook, book.strings, grid);
  const formats = readFormats(workbook, book.styles);
  const display = new WorkbookCells(grid, book.date1904);
  let [row, index] = [0, -1];
  let cells: string[] = [];
  let cell: { type: string; style: number; value?: string; formula?: string } = { type: "n", style: 0 };

  function contentOf(): CellValue | undefined {
    const { type, value, formula, style } = cell;
    // Libraries that cannot calculate write nothing for a formula, or 0 and a request to calculate on opening.
    const isBlank = value === undefined || (value === "" && type !== "str");
    if (formula !== undefined && (isBlank || (book.awaitsCalculation && value === "0"))) return { kind: "uncomputed" };
    if (!value) return undefined;
    const format = formats[style] ?? 0;
    if (type === "n") return { kind: "number", value: value.trim() ? Number(value) : Number.NaN, format };
    if (type === "e") return { kind: "error", text: value };
    if (type === "b") return { kind: "text", text: value === "1" || value === "true" ? "TRUE" : "FALSE" };
    if (type === "d") {
      const days = Date.parse(/T[\d:.]+$/.test(value) ? `${value}Z` : value) / 86_400_000 + DAYS_FROM_1900_TO_1970;
      return { kind: "number", value: book.date1904 ? days - 1462 : days, format };
    }
    const text = type === "s" ? strings[Number(value)] : cellText(unescapeText(value));
    if (text === undefined) throw damaged(workbook.name, `row ${row} refers to a text that it does not have`);
    return { kind: "text", text };
  }

  const found = walk(workbook, book.sheet, {
    open(name, { r, t = "n", s }, parent) {
      if (name === "row" && parent === "sheetData") {
        const number = r ? Number(r) : row + 1;
        if (!(number > row)) throw damaged(workbook.name, `the row after ${row} is numbered ${r}`);
        [row, index, cells] = [number, -1, []];
      } else if (name === "c") {
        index = r ? columnOf(r) : index + 1;
        if (index < 0) throw damaged(workbook.name, `a cell of row ${row} has the address ${r}`);
        if (index >= MAX_COLUMNS) throw grid.tooMany(row, MAX_COLUMNS, "columns");
        cell = { type: t, style: Number(s ?? 0) };
      }
    },
    close(name, text, parent) {
      if (name === "v") cell.value = text;
      else if (name === "f") cell.formula = text;
      else if (isTextRun(name, parent)) cell.value = withRun(cell.value ?? "", text);
      else if (name === "row" && parent === "sheetData") grid.add(row, cells.slice());
      else if (name === "c") {
        const value = contentOf();
        const formula = cell.formula === undefined ? undefined : { isVolatile: CHANGES_BY_ITSELF.test(cell.formula) };
        const shown = value && display.textOf(row, index, value, formula);
        if (!shown) return;
        while (cells.length < index) cells.push("");
        cells[index] = shown;
      }
    },
  });
  if (!found) throw damaged(workbook.name, "its first sheet is missing");
  return grid;
}
