import type { Diagnostics } from "./diagnostics.ts";
import { MAX_STATEMENT_DEPTH } from "./limits.ts";
import type { Row } from "./rows.ts";

export const BLOCK_TYPES = [
  "Test case",
  "Global Block",
  "First Block",
  "Last Block",
  "Before Test Case Block",
  "After Test Case Block",
  "Block",
] as const;
export type BlockType = (typeof BLOCK_TYPES)[number];

const STATEMENTS = ["if", "elif", "else", "endif", "repeat", "next"] as const;
type Statement = (typeof STATEMENTS)[number];

export type RowKind = "action" | "part" | "include" | "static" | "alias" | "header";

export interface Branch {
  row: Row;
  isElse: boolean;
  nodes: Node[];
}

export type Node = { kind: RowKind; row: Row } | { kind: "if"; row: Row; branches: Branch[] } | RepeatNode;
type RepeatNode = { kind: "repeat"; row: Row; nodes: Node[] };

export interface Block {
  type: BlockType;
  row: Row;
  /** Position among the blocks of its type, from 1, disabled ones included. */
  ordinal: number;
  enabled: boolean;
  /** It is optional, or holds an optional row. */
  optional: boolean;
  /** Its enabled rows only. */
  nodes: Node[];
}

type Phrase =
  { is: "start" | "end"; type: BlockType } | { is: "statement"; statement: Statement } | { is: "row"; kind: RowKind };

const ROW_KINDS: [string, RowKind][] = [
  ["Include block", "include"],
  ["IncludeBlock", "include"],
  ["SetStatic", "static"],
  ["DefineServiceName", "alias"],
  ["DefineHeader", "header"],
];

const SPELLINGS: [string, Phrase][] = [
  ...BLOCK_TYPES.flatMap((type) =>
    (["start", "end"] as const).map((is): [string, Phrase] => [`${type} ${is}`, { is, type }]),
  ),
  ...STATEMENTS.map((statement): [string, Phrase] => [statement, { is: "statement", statement }]),
  ...ROW_KINDS.map(([text, kind]): [string, Phrase] => [text, { is: "row", kind }]),
];

/** What `#action` can hold besides an action. */
export const KEYWORDS = SPELLINGS.map(([text]) => text);

const PHRASES = new Map(SPELLINGS.map(([text, phrase]) => [text.toLowerCase(), phrase]));
PHRASES.set("", { is: "row", kind: "part" });
const ACTION: Phrase = { is: "row", kind: "action" };

export const phraseOf = (action: string) => PHRASES.get(action.toLowerCase()) ?? ACTION;

const isOptional = (row: Row) => row.get("#execute") === "o" || row.get("#execute") === "O";

/** An `if` or `repeat` that has not met its closing row. `nodes` is where rows go now: nowhere, if it is disabled. */
type Open =
  | { statement: "if"; row: Row; nodes: Node[]; branches: Branch[]; sawElse: boolean }
  | { statement: "repeat"; row: Row; nodes: Node[] };

class StructureReader {
  readonly blocks: Block[] = [];
  private readonly ordinals = new Map<BlockType, number>();
  private block: Block | undefined;
  private open: Open[] = [];

  constructor(
    private readonly skipOptional: boolean,
    private readonly diagnostics: Diagnostics,
  ) {}

  read(row: Row): void {
    const phrase = phraseOf(row.action);
    if (phrase.is === "start") this.start(row, phrase.type);
    else if (phrase.is === "end") this.end(row, phrase.type);
    else if (!this.block) this.outside(row);
    else {
      this.block.optional ||= isOptional(row);
      const nodes = this.open.at(-1)?.nodes ?? this.block.nodes;
      if (phrase.is === "statement") this.statement(row, phrase.statement, nodes);
      else if (phrase.is === "row" && this.isEnabled(row)) nodes.push({ kind: phrase.kind, row });
    }
  }

  finish(): void {
    if (!this.block) return;
    this.closeStatements();
    this.fault(this.block.row, `This block is never closed: add a "${this.block.type} end" row.`);
  }

  private isEnabled(row: Row): boolean {
    return !row.isOff("#execute") && !(this.skipOptional && isOptional(row));
  }

  private fault(row: Row, message: string): void {
    this.diagnostics.error(row, "#action", message);
  }

  private outside(row: Row): void {
    if (!this.isEnabled(row)) return;
    this.fault(row, `"${row.action || row.reference}" stands outside any test case or block.`);
  }

  private start(row: Row, type: BlockType): void {
    if (this.block) {
      this.fault(
        row,
        `Blocks do not nest: close the one on row ${this.block.row.number} with "${this.block.type} end".`,
      );
      this.closeStatements();
    }
    const ordinal = (this.ordinals.get(type) ?? 0) + 1;
    this.ordinals.set(type, ordinal);
    this.block = { type, row, ordinal, enabled: this.isEnabled(row), optional: isOptional(row), nodes: [] };
    this.blocks.push(this.block);
  }

  private end(row: Row, type: BlockType): void {
    if (!this.block) this.fault(row, `"${row.action}" has no "${type} start" before it.`);
    else if (this.block.type !== type) {
      this.fault(row, `The block on row ${this.block.row.number} must end with "${this.block.type} end".`);
    }
    this.closeStatements();
    this.block = undefined;
  }

  private closeStatements(): void {
    for (const { row, statement } of this.open) {
      this.fault(row, `This "${statement}" has no "${statement === "if" ? "endif" : "next"}" in its block.`);
    }
    this.open = [];
  }

  private statement(row: Row, statement: Statement, nodes: Node[]): void {
    if (statement === "if" || statement === "repeat") {
      this.openStatement(row, statement, nodes);
      return;
    }
    const open = this.open.at(-1);
    const opener = statement === "next" ? "repeat" : "if";
    if (open?.statement !== opener) {
      const still = open ? `; the "${open.statement}" on row ${open.row.number} is still open` : "";
      this.fault(row, `"${row.action}" has no "${opener}" before it${still}.`);
    } else if (open.statement === "repeat" || statement === "endif") this.open.pop();
    else if (open.sawElse)
      this.fault(row, `"${row.action}" cannot follow the "else" of the "if" on row ${open.row.number}.`);
    else {
      open.sawElse = statement === "else";
      open.nodes = [];
      if (this.isEnabled(row)) open.branches.push({ row, isElse: open.sawElse, nodes: open.nodes });
    }
  }

  private openStatement(row: Row, statement: "if" | "repeat", parent: Node[]): void {
    if (this.open.length === MAX_STATEMENT_DEPTH) {
      this.fault(row, `"if" and "repeat" may nest ${MAX_STATEMENT_DEPTH} deep at most.`);
    }
    const kept = this.isEnabled(row) && this.open.length < MAX_STATEMENT_DEPTH;
    const nodes: Node[] = [];
    if (statement === "repeat") {
      if (kept) parent.push({ kind: "repeat", row, nodes });
      this.open.push({ statement, row, nodes });
      return;
    }
    const branches = [{ row, isElse: false, nodes }];
    if (kept) parent.push({ kind: "if", row, branches });
    this.open.push({ statement, row, nodes, branches, sawElse: false });
  }
}

/** Groups rows into blocks, and a block's rows into statements. */
export function readBlocks(rows: Row[], skipOptional: boolean, diagnostics: Diagnostics): Block[] {
  const reader = new StructureReader(skipOptional, diagnostics);
  for (const row of rows) reader.read(row);
  reader.finish();
  return reader.blocks;
}

/** Every node, in file order. */
export function forEachNode(nodes: readonly Node[], visit: (node: Node) => void): void {
  for (const node of nodes) {
    visit(node);
    if (node.kind === "repeat") forEachNode(node.nodes, visit);
    else if (node.kind === "if") for (const branch of node.branches) forEachNode(branch.nodes, visit);
  }
}
