import { HEADER_SEARCH_ROWS, isActionHeader } from "../../files/grid.ts";
import { columnName, redefinedNames } from "../columns.ts";
import { type BlockType, phraseOf } from "../structure.ts";
import { type Draft, type DraftRow, EMPTY_ROW, textOf, widthOf } from "./draft.ts";

/** The header, or a `DefineHeader` row, with the names that it puts in force. */
export interface HeaderSpan {
  row: number;
  names: readonly string[];
  columns: ReadonlyMap<string, number>;
}

export interface BlockSpan {
  type: BlockType;
  first: number;
  last: number;
  /** Its position among the blocks of its type, as a range counts it. */
  ordinal: number;
  name: string;
  description: string;
  enabled: boolean;
}

const keyOf = (name: string) => (name.startsWith("#") ? name.toLowerCase() : name);

const headerSpan = (row: number, names: string[]): HeaderSpan => ({
  row,
  names,
  columns: new Map(names.map((name, index) => [keyOf(name), index])),
});

function findHeaderRow(draft: Draft): number {
  for (let row = 0, filled = 0; row < draft.length && filled < HEADER_SEARCH_ROWS; row++) {
    const cells = draft[row] ?? EMPTY_ROW;
    if (cells.some((cell) => isActionHeader(textOf(cell)))) return row;
    if (cells.length) filled++;
  }
  return Math.max(
    0,
    draft.findIndex(({ length }) => length),
  );
}

/** The position of the last item that starts at or above `row`; -1 for none. */
function lastFrom<Item>(items: readonly Item[], startOf: (item: Item) => number, row: number): number {
  let low = 0;
  for (let high = items.length; low < high; ) {
    const middle = (low + high) >> 1;
    if (startOf(items[middle] as Item) <= row) low = middle + 1;
    else high = middle;
  }
  return low - 1;
}

const cellUnder = ({ columns }: HeaderSpan, cells: DraftRow, name: string) => textOf(cells[columns.get(name) ?? -1]);

/** Where a draft's headers and blocks are, as the compiler would find them, however faulty it is. */
export class Layout {
  readonly headers: [HeaderSpan, ...HeaderSpan[]];
  readonly blocks: BlockSpan[] = [];
  readonly width: number;

  constructor(readonly draft: Draft) {
    const headerRow = findHeaderRow(draft);
    const textsOf = (row: number) => (draft[row] ?? EMPTY_ROW).map(textOf);
    let header = headerSpan(headerRow, textsOf(headerRow).map(columnName));
    this.headers = [header];
    this.width = widthOf(draft);
    const ordinals = new Map<BlockType, number>();
    let open: BlockSpan | undefined;
    for (let row = headerRow + 1; row < draft.length; row++) {
      const cells = draft[row] ?? EMPTY_ROW;
      const get = (name: string) => cellUnder(header, cells, name);
      const action = get("#action");
      if (action === "DefineHeader") {
        header = headerSpan(row, redefinedNames(header.names, textsOf(row)));
        this.headers.push(header);
      }
      const phrase = get("#comment").toLowerCase() === "y" ? undefined : phraseOf(action);
      if (phrase?.is === "start") {
        const ordinal = (ordinals.get(phrase.type) ?? 0) + 1;
        ordinals.set(phrase.type, ordinal);
        const name = get("#id") || get("#reference");
        const enabled = get("#execute").toLowerCase() !== "n";
        open = { type: phrase.type, first: row, last: row, ordinal, name, description: get("#description"), enabled };
        this.blocks.push(open);
      }
      if (open) open.last = row;
      if (phrase?.is === "end") open = undefined;
    }
  }

  /** A title above the header counts as under it. */
  headerAt(row: number): HeaderSpan {
    return this.headers[lastFrom(this.headers, (header) => header.row, row)] ?? this.headers[0];
  }

  /** The position in `blocks` of the one that holds the row; -1 for none. */
  blockIndexAt(row: number): number {
    const index = lastFrom(this.blocks, ({ first }) => first, row);
    return row <= (this.blocks[index]?.last ?? -1) ? index : -1;
  }

  blockAt(row: number): BlockSpan | undefined {
    return this.blocks[this.blockIndexAt(row)];
  }

  columnOf(row: number, name: string): number | undefined {
    return this.headerAt(row).columns.get(keyOf(name));
  }

  /** A row's cell under a name. */
  get(row: number, name: string): string {
    return cellUnder(this.headerAt(row), this.draft[row] ?? EMPTY_ROW, keyOf(name));
  }

  /** The row whose cell gives a column its name there: a `DefineHeader` row cannot rename a `#` column. */
  namingRow(row: number, column: number): number {
    const [main] = this.headers;
    return main.names[column]?.startsWith("#") ? main.row : this.headerAt(row).row;
  }
}
