import { isSystemColumn } from "../matrix/columns.ts";
import { InputError, type Problem } from "../problems/index.ts";
import { Grid, trimCell } from "./grid.ts";
import { MAX_COLUMNS } from "./limits.ts";
import type { TreeDocument } from "./read-tree.ts";
import type { Sheet, SheetRow } from "./sheet.ts";
import { type Data, TREE_KINDS, type Tree, type TreeMap } from "./tree.ts";

// A matrix in JSON or YAML: a list of blocks, each holding its own cells and, by reference, its rows.

const BLOCK_PHRASE = /^(test case|(?:global |first |last |(?:before|after) test case )?block) (start|end)$/i;
const MAX_WARNINGS = 20;

const blockPhrase = (text: string) => BLOCK_PHRASE.exec(text.replace(/\s+/g, " "));
const columnKey = (name: string) => (isSystemColumn(name.toLowerCase()) ? name.toLowerCase() : name);

class Flattener {
  private readonly grid: Grid;
  private readonly header = ["#action", "#reference"];
  private readonly columns = new Map(this.header.map((name, index) => [name, index]));
  private implicitRows = 0;

  constructor(private readonly document: TreeDocument) {
    this.grid = new Grid(document.source.file, document.warnings);
  }

  flatten(): Sheet {
    const { root, source, format } = this.document;
    if (root.kind !== "list") {
      throw source.error(root.offset, `A matrix is a list of blocks, and this is ${TREE_KINDS[root.kind]}.`);
    }
    // The header grows as rows bring new columns.
    this.grid.add(1, this.header);
    for (const item of root.items) this.block(item);
    if (format === "yaml") this.warnOfCommentedColumns();
    if (this.document.isGarbled) this.grid.markUnreadable();
    return this.grid.toSheet(format);
  }

  private block(item: Tree): void {
    const { source } = this.document;
    const [only, extra] = item.kind === "map" ? item.members : [];
    if (!only || extra) {
      const cause = extra ? `"${extra[0]}" is a second one: check its indentation` : 'such as "test case start"';
      throw source.error(extra?.[1].offset ?? item.offset, `A block is an object with one key, ${cause}.`);
    }
    const [key, block] = only;
    const [, kind, end] = blockPhrase(trimCell(key)) ?? [];
    if (end?.toLowerCase() !== "start")
      throw source.error(block.offset, `"${key}" does not open a block, as "test case start" does.`);
    if (block.kind !== "map" && block.kind !== "null") {
      throw source.error(block.offset, `A block holds an object, not ${TREE_KINDS[block.kind]}.`);
    }
    const members = block.kind === "map" ? [...block.members] : [];
    const opening = members.filter(([, { kind }]) => kind !== "map");
    for (const [name, { kind, offset }] of opening) {
      if (kind === "list") throw source.error(offset, `"${name}" is a list; a block holds only cells and rows.`);
      if (columnKey(name) === "#action") throw source.error(offset, "This belongs in a row: check its indentation.");
    }
    this.warnOfStrayFields(members);
    const line = this.row({ kind: "map", offset: block.offset, members: new Map(opening) }, `${kind} ${end}`, "");
    let lastLine = line;
    for (const [reference, row] of members) if (row.kind === "map") lastLine = this.row(row, "", trimCell(reference));
    this.grid.add(lastLine, [`${kind} end`]);
  }

  /** Adds the row, after the part rows nested in it, and returns its line. Its own cells outrank those given. */
  private row({ members, offset }: TreeMap, action: string, reference: string): number {
    const { source } = this.document;
    const { line } = source.positionOf(offset);
    const cells = [action, reference];
    const seen = new Set<number>();
    for (const [name, value] of members) {
      const index = this.column(trimCell(name), line);
      if (seen.has(index)) throw source.error(value.offset, `The row has two keys for the column "${name}".`);
      seen.add(index);
      while (cells.length <= index) cells.push("");
      if (value.kind !== "null") cells[index] = value.kind === "map" ? `[${this.item(value)}]` : this.item(value);
      const comment = "comment" in value ? value.comment : undefined;
      if (comment === "#" || comment?.startsWith("#{")) {
        const message = `YAML takes ${comment} for a comment, and leaves it out of the cell: put the value in quotes.`;
        this.grid.markDamaged({ row: line, index, message });
      }
    }
    if (cells[0] === "DefineHeader")
      throw source.error(offset, "DefineHeader has no meaning where each row names its cells.");
    this.grid.add(line, cells.slice());
    return line;
  }

  private item(value: Tree): string {
    if (value.kind === "text") return trimCell(value.text);
    if (value.kind === "null") return "";
    if (value.kind === "list") {
      return `[${value.items.flatMap((item) => (item.kind === "null" ? [] : [this.item(item)])).join(",")}]`;
    }
    const own = [...value.members].find(([name]) => columnKey(trimCell(name)) === "#reference");
    const reference = (own?.[1].kind === "text" && trimCell(own[1].text)) || `implicit_ref${this.implicitRows++}`;
    const members = new Map([...value.members].filter(([name]) => name !== own?.[0]));
    this.row({ ...value, members }, "", reference);
    return reference;
  }

  private column(name: string, line: number): number {
    const known = this.columns.get(columnKey(name));
    if (known !== undefined) return known;
    if (this.header.length >= MAX_COLUMNS) throw this.grid.tooMany(line, MAX_COLUMNS, "columns");
    this.columns.set(columnKey(name), this.header.length);
    return this.header.push(name) - 1;
  }

  /** A field that has slipped out of its row is never checked, and the row passes without it. */
  private warnOfStrayFields(members: [string, Tree][]): void {
    const { source, warnings } = this.document;
    const firstRow = members.findIndex(([, { kind }]) => kind === "map");
    for (const [name, { kind, offset }] of firstRow < 0 ? [] : members.slice(firstRow)) {
      if (kind !== "text" || /^[#~]/.test(name) || warnings.length >= MAX_WARNINGS) continue;
      const message = `"${name}" belongs to the block here, not to the row above, so it has no effect: check its indentation.`;
      warnings.push({ severity: "warning", file: source.file, line: source.positionOf(offset).line, message });
    }
  }

  private warnOfCommentedColumns(): void {
    const { source, warnings } = this.document;
    for (const { 1: name = "", index } of source.text.matchAll(/^ +(#\w+): /gm)) {
      if (!isSystemColumn(name.toLowerCase()) || warnings.length >= MAX_WARNINGS) continue;
      const message = `YAML takes this line for a comment. To set the column, write "${name}" in quotes.`;
      warnings.push({ severity: "warning", file: source.file, line: source.positionOf(index).line, message });
    }
  }
}

export const treeToSheet = (document: TreeDocument) => new Flattener(document).flatten();

/** Each row's cells by column name, with DefineHeader applied. System columns are in lower case. */
function* namedRows({ file, header, rows }: Sheet): Generator<[SheetRow, Map<string, string>]> {
  let names = header.cells.map(columnKey);
  for (const row of rows) {
    const cells = new Map<string, string>();
    row.cells.forEach((text, index) => {
      const name = names[index];
      if (!text || !name) return;
      if (cells.has(name) && !name.startsWith("~")) {
        throw InputError.at({ file, row: row.number, column: name }, `There are two columns named "${name}".`);
      }
      cells.set(cells.has(name) ? `${name} ${index + 1}` : name, text);
    });
    if (cells.get("#action") !== "DefineHeader") yield [row, cells];
    else {
      const length = Math.max(names.length, row.cells.length);
      names = Array.from({ length }, (_, at) =>
        names[at]?.startsWith("#") ? names[at] : columnKey(row.cells[at] ?? ""),
      );
    }
  }
}

function addRow(block: Map<string, Data>, { number }: SheetRow, cells: Map<string, string>): void {
  const reference = cells.get("#reference") ?? "";
  let key = reference || `row_${number}`;
  while (block.has(key)) key = `${key}_${number}`;
  if (key === reference) cells.delete("#reference");
  else cells.set("#reference", reference);
  block.set(key, cells);
}

/** The matrix as blocks. What lies outside them has no place, and is left out with a warning if it never runs. */
export function sheetToTree(sheet: Sheet, warnings: Problem[]): Data {
  const { file } = sheet;
  const blocks: Data[] = [];
  let open: { kind: string; row: number; members: Map<string, Data> } | undefined;
  for (const [row, cells] of namedRows(sheet)) {
    const place = { file, row: row.number };
    const isCommented = /^y$/i.test(cells.get("#comment") ?? "");
    const action = cells.get("#action") ?? "";
    const [, kind, end] = (!isCommented && blockPhrase(action)) || [];
    if (kind && end?.toLowerCase() === "start") {
      if (open) throw InputError.at(place, `A block starts inside the one opened on row ${open.row}.`);
      cells.delete("#action");
      open = { kind: kind.toLowerCase(), row: row.number, members: cells };
      blocks.push(new Map([[action, cells]]));
    } else if (kind) {
      if (open?.kind !== kind.toLowerCase()) throw InputError.at(place, `"${action}" ends no block of its kind.`);
      open = undefined;
      const notes = [...cells.keys()].filter((name) => !/^#(action|execute|id)$/.test(name));
      const message = `A block's closing row has no place for its ${notes.join(", ")}, which is left out.`;
      if (notes.length) warnings.push({ severity: "warning", ...place, message });
    } else if (open) {
      if (cells.size) addRow(open.members, row, cells);
    } else {
      const isActive = action || cells.has("#reference") || cells.has("#reference_to_filter");
      if (isActive && !isCommented && !/^n$/i.test(cells.get("#execute") ?? "")) {
        throw InputError.at(place, "This row is outside any block.");
      }
      warnings.push({ severity: "warning", ...place, message: "This row is outside any block, so it is left out." });
    }
  }
  if (open) throw InputError.at({ file, row: open.row }, "This block is never ended.");
  return blocks;
}
