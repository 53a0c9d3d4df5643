import { parseRange } from "../contracts/range.ts";
import { didYouMean, messageOf } from "../problems/index.ts";
import type { Diagnostics } from "./diagnostics.ts";
import { MAX_EXPANDED_ROWS, MAX_INCLUDE_DEPTH } from "./limits.ts";
import type { Row } from "./rows.ts";
import { type Block, type BlockType, forEachNode } from "./structure.ts";

interface Extent {
  rows: number;
  depth: number;
}

/** Which blocks run, and what each include row pastes. */
export class Assembly {
  /** The test cases that the range keeps. */
  readonly cases: Block[];
  /** False when pasting would pass a limit. */
  readonly fits: boolean;
  private readonly byType = new Map<BlockType, Block[]>();
  private readonly named = new Map<string, Block>();
  private readonly pasted = new Map<Row, Block>();
  private readonly extents = new Map<Block, Extent>();

  constructor(
    blocks: Block[],
    range: string,
    private readonly diagnostics: Diagnostics,
  ) {
    for (const block of blocks) {
      if (!block.enabled) continue;
      const others = this.byType.get(block.type);
      if (others) others.push(block);
      else this.byType.set(block.type, [block]);
    }
    for (const [type, ofType] of this.byType) this.checkNames(type, ofType);
    this.cases = this.select(range);
    this.checkGlobalReferences();
    this.fits = this.measure();
  }

  /** The enabled ones, in file order. */
  blocks(type: BlockType): readonly Block[] {
    return this.byType.get(type) ?? [];
  }

  /** Absent for an include row that is at fault. */
  includedBy(row: Row): Block | undefined {
    return this.pasted.get(row);
  }

  private checkNames(type: BlockType, blocks: Block[]): void {
    const byName = type === "Block" ? this.named : new Map<string, Block>();
    for (const block of blocks) {
      const { reference } = block.row;
      const other = byName.get(reference);
      if (other)
        this.diagnostics.error(
          block.row,
          "#reference",
          `The block on row ${other.row.number} is also named "${reference}".`,
        );
      else if (reference) byName.set(reference, block);
    }
  }

  private select(range: string): Block[] {
    const enabled = this.blocks("Test case");
    let isWanted = (_position: number) => true;
    try {
      if (enabled.length) isWanted = parseRange(range, enabled.at(-1)?.ordinal ?? 0);
    } catch (error) {
      this.diagnostics.error(undefined, undefined, messageOf(error));
    }
    const cases = enabled.filter((block) => {
      if (!isWanted(block.ordinal)) return false;
      if (!block.nodes.length)
        this.diagnostics.warning(block.row, undefined, "This test case has no enabled rows, so it is left out.");
      return block.nodes.length > 0;
    });
    if (!cases.length) {
      const where = range.trim() ? `the range "${range}"` : "the matrix";
      this.diagnostics.error(
        undefined,
        undefined,
        `Nothing to run: ${where} has no enabled test case with an enabled row.`,
      );
    }
    return cases;
  }

  private checkGlobalReferences(): void {
    const globals = new Map<string, Row>();
    const forEachNamedRow = (block: Block, visit: (row: Row) => void) =>
      forEachNode(block.nodes, ({ kind, row }) => {
        if (row.reference && kind !== "alias" && kind !== "header") visit(row);
      });
    for (const block of this.blocks("Global Block")) forEachNamedRow(block, (row) => globals.set(row.reference, row));
    if (!globals.size) return;
    for (const block of this.cases) {
      forEachNamedRow(block, (row) => {
        const other = globals.get(row.reference);
        if (other)
          this.diagnostics.error(
            row,
            "#reference",
            `Row ${other.number}, in a global block, is also named "${row.reference}".`,
          );
      });
    }
  }

  /** Follows the includes and counts rows without pasting any, so that an exponential matrix is refused at once. */
  private measure(): boolean {
    const rowsOf = (blocks: readonly Block[]) => blocks.reduce((sum, block) => sum + this.extentOf(block, []).rows, 0);
    const once = (["First Block", "Before Test Case Block", "After Test Case Block", "Last Block"] as const).flatMap(
      (type) => this.blocks(type),
    );
    const total = rowsOf(once) + rowsOf(this.cases) + rowsOf(this.blocks("Global Block")) * this.cases.length;
    if (total <= MAX_EXPANDED_ROWS) return true;
    const limit = MAX_EXPANDED_ROWS.toLocaleString("en-US");
    this.diagnostics.error(
      undefined,
      undefined,
      `With includes and global blocks pasted in, the run has more than ${limit} rows. Use "repeat", or run a range.`,
    );
    return false;
  }

  private extentOf(block: Block, outer: Block[]): Extent {
    const known = this.extents.get(block);
    if (known) return known;
    const extent = { rows: 0, depth: 0 };
    const chain = [...outer, block];
    forEachNode(block.nodes, ({ kind, row }) => {
      extent.rows++;
      const target = kind === "include" ? this.targetOf(row, chain) : undefined;
      if (!target) return;
      const inner = outer.length < MAX_INCLUDE_DEPTH ? this.extentOf(target, chain) : undefined;
      if (!inner || inner.depth >= MAX_INCLUDE_DEPTH) {
        this.diagnostics.error(row, "#template", `Includes may nest ${MAX_INCLUDE_DEPTH} deep at most.`);
        return;
      }
      this.pasted.set(row, target);
      extent.rows += inner.rows;
      extent.depth = Math.max(extent.depth, inner.depth + 1);
    });
    this.extents.set(block, extent);
    return extent;
  }

  private targetOf(row: Row, chain: Block[]): Block | undefined {
    const name = row.get("#template");
    if (!name || this.diagnostics.isFull) return undefined;
    const target = this.named.get(name);
    if (!target) {
      return this.diagnostics.error(
        row,
        "#template",
        `There is no enabled block named "${name}".${didYouMean(name, this.named.keys())}`,
      );
    }
    if (!chain.includes(target)) return target;
    const loop = [...chain.slice(chain.indexOf(target)), target].map((block) => block.row.reference).join(" → ");
    return this.diagnostics.error(row, "#template", `A block cannot include itself: ${loop}.`);
  }
}
