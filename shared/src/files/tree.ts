import { InputError } from "../problems/index.ts";
import { MAX_FILE_BYTES, MAX_NESTING, MAX_NODES, withCommas } from "./limits.ts";

// JSON and YAML as one kind of tree. Scalars stay the text that was typed: 1.10, 010 and long ids lose nothing.

/** `offset` is where its key starts, or else where it does. */
export type Tree = TreeText | TreeNull | TreeList | TreeMap;
/** `comment` is a function call that YAML has cut off the end of the text. */
export type TreeText = { kind: "text"; offset: number; text: string; comment?: string };
/** `comment` is what followed the key in YAML, where a value starting with `#` turns into one. */
export type TreeNull = { kind: "null"; offset: number; comment?: string };
export type TreeList = { kind: "list"; offset: number; items: Tree[] };
export type TreeMap = { kind: "map"; offset: number; members: Map<string, Tree> };

/** What the writers take. Maps keep their order even where keys look like numbers. */
export type Data = string | boolean | readonly Data[] | ReadonlyMap<string, Data>;

export const TREE_KINDS = { text: "a plain value", null: "nothing", list: "a list", map: "an object" } as const;

/** Turns offsets into lines and columns. */
export class SourceText {
  private lineStarts?: Uint32Array;

  constructor(
    readonly file: string,
    readonly text: string,
  ) {}

  positionOf(offset: number): { line: number; column: number } {
    this.lineStarts ??= this.findLineStarts();
    const starts = this.lineStarts;
    let [low, high] = [0, starts.length - 1];
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if ((starts[middle] ?? 0) <= offset) low = middle;
      else high = middle - 1;
    }
    return { line: low + 1, column: offset - (starts[low] ?? 0) + 1 };
  }

  error(offset: number, message: string): InputError {
    return InputError.at({ file: this.file, ...this.positionOf(offset) }, message);
  }

  private findLineStarts(): Uint32Array {
    const { text } = this;
    let lines = 1;
    for (let at = 0; at < text.length; at++) if (text.charCodeAt(at) === 10) lines++;
    const starts = new Uint32Array(lines);
    for (let at = 0, line = 1; at < text.length; at++) if (text.charCodeAt(at) === 10) starts[line++] = at + 1;
    return starts;
  }
}

/** How much a value holds, with its aliases expanded. */
export interface Extent {
  nodes: number;
  characters: number;
  depth: number;
}

interface Open {
  tree: TreeList | TreeMap;
  key?: { text: string; offset: number };
  before: Extent;
  depth: number;
}

/** Assembles a tree from a parser's events, within the limits. */
export class TreeBuilder {
  root?: Tree;
  private readonly open: Open[] = [];
  private nodes = 0;
  private characters = 0;

  constructor(private readonly source: SourceText) {}

  get expectsKey(): boolean {
    const top = this.open.at(-1);
    return top?.tree.kind === "map" && !top.key;
  }

  key(text: string, offset: number): void {
    const top = this.open.at(-1);
    if (top?.tree.kind !== "map") return;
    const first = top.tree.members.get(text);
    if (first) {
      const { line } = this.source.positionOf(first.offset);
      throw this.source.error(offset, `The key "${text}" is repeated: it is also on line ${line}.`);
    }
    this.characters += text.length;
    top.key = { text, offset };
  }

  add(tree: Tree, extent = extentOfLeaf(tree)): void {
    const top = this.open.at(-1);
    if (top?.key) tree.offset = top.key.offset;
    this.nodes += extent.nodes;
    this.characters += extent.characters;
    if (this.nodes > MAX_NODES) throw this.tooLarge(tree.offset);
    if (this.characters > MAX_FILE_BYTES)
      throw this.source.error(tree.offset, "Aliases expand the file past its limit.");
    if (this.open.length + extent.depth > MAX_NESTING) {
      throw this.source.error(tree.offset, `Values are nested more than ${MAX_NESTING} deep.`);
    }
    if (!top) this.root = tree;
    else {
      if (top.tree.kind === "list") top.tree.items.push(tree);
      else if (top.key) top.tree.members.set(top.key.text, tree);
      top.key = undefined;
      top.depth = Math.max(top.depth, extent.depth + 1);
    }
  }

  begin(kind: "list" | "map", offset: number): void {
    const before = { nodes: this.nodes, characters: this.characters, depth: 0 };
    const tree: Open["tree"] = kind === "list" ? { kind, offset, items: [] } : { kind, offset, members: new Map() };
    this.add(tree);
    this.open.push({ tree, before, depth: 1 });
  }

  end(): { tree: TreeList | TreeMap; extent: Extent } | undefined {
    const closed = this.open.pop();
    if (!closed) return undefined;
    const { tree, before, depth } = closed;
    const top = this.open.at(-1);
    if (top) top.depth = Math.max(top.depth, depth + 1);
    return {
      tree,
      extent: { nodes: this.nodes - before.nodes, characters: this.characters - before.characters, depth },
    };
  }

  tooLarge(offset: number): InputError {
    return this.source.error(offset, `The file holds more than ${withCommas(MAX_NODES)} values.`);
  }
}

/** An object takes several times the memory of any other value, and counts accordingly. */
export function extentOfLeaf(tree: Tree): Extent {
  return { nodes: tree.kind === "map" ? 4 : 1, characters: tree.kind === "text" ? tree.text.length : 0, depth: 1 };
}
