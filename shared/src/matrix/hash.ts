import type { Aliases } from "./aliases.ts";
import type { Assembly } from "./assembly.ts";
import type { Row } from "./rows.ts";
import type { Block, Node } from "./structure.ts";

/** Java's `String.hashCode`. */
export function textHash(text: string): number {
  let hash = 0;
  for (let index = 0; index < text.length; index++) hash = (Math.imul(hash, 31) + text.charCodeAt(index)) | 0;
  return hash;
}

const mix = (hash: number, next: number) => (Math.imul(hash, 37) + next) | 0;

// Sailfish wraps each `if` in a hidden row that holds only this cell.
const IF_WRAPPER = textHash("#execute") ^ textHash("y");

const AROUND_A_CASE = ["After Test Case Block", "Global Block", "Before Test Case Block"] as const;

/** Sailfish's test case hash: it changes when what a case does changes, and not when the file is only rearranged. */
export class Hasher {
  private readonly known = new Map<Block, number>();

  constructor(
    private readonly assembly: Assembly,
    private readonly aliases: Aliases,
    private readonly overrides: ReadonlyMap<string, string>,
  ) {}

  hashOf(block: Block): number {
    let hash = this.known.get(block);
    if (hash !== undefined) return hash;
    hash = mix(17, this.cellsOf(block.row));
    if (block.type === "Test case") {
      for (const other of AROUND_A_CASE.flatMap((type) => this.assembly.blocks(type)))
        hash = mix(hash, this.hashOf(other));
    }
    hash = this.mixNodes(hash, block.nodes);
    this.known.set(block, hash);
    return hash;
  }

  private mixNodes(start: number, nodes: Node[]): number {
    let hash = start;
    for (const node of nodes) {
      if (node.kind === "if") {
        hash = mix(hash, IF_WRAPPER);
        for (const branch of node.branches) hash = this.mixNodes(mix(hash, this.cellsOf(branch.row)), branch.nodes);
        continue;
      }
      hash = mix(hash, this.cellsOf(node.row, node.kind === "include"));
      if (node.kind === "repeat") hash = this.mixNodes(hash, node.nodes);
      const included = this.assembly.includedBy(node.row);
      if (included) hash = mix(hash, this.hashOf(included));
      const override = node.kind === "static" ? this.overrides.get(node.row.reference) : undefined;
      if (override !== undefined) hash = mix(hash, textHash(override));
    }
    return hash;
  }

  private cellsOf(row: Row, isInclude = false): number {
    let sum = 0;
    row.forEachCell((column, typed) => {
      let text = typed;
      if (column === "#service_name") text = this.aliases.resolve(typed, row);
      else if (column === "#action" && isInclude && typed.includes(" ")) text = "IncludeBlock";
      sum = (sum + (textHash(column) ^ textHash(text))) | 0;
    });
    return sum;
  }
}
