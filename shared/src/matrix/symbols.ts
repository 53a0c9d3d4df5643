import type { MessageDefinition } from "../dictionary/index.ts";
import type { Message } from "../message/index.ts";
import type { Cell } from "./program.ts";
import type { Row } from "./rows.ts";
import { forEachNode, type Node } from "./structure.ts";

/** What the compiler knows of the value that a name will have. */
export type Shape =
  | { is: "message"; definition: MessageDefinition }
  /** `fields` is absent when only the run can tell. */
  | { is: "map"; fields?: ReadonlySet<string> }
  /** An include row's reference: the named rows of its block. */
  | { is: "results"; rows: Map<string, Shape> }
  | { is: "part"; part: Part }
  | { is: "checkpoint" | "variable" | "nothing" | "unknown" };

export const UNKNOWN: Shape = { is: "unknown" };

/** A part row in one pasting of its block. It is compiled where it is first used. */
export interface Part {
  row: Row;
  state: "unused" | "compiling" | "compiled";
  shape: Shape;
  build?: Cell<Message>;
  plan?: { isReadByOthers: boolean };
}

interface Frame {
  nodes: readonly Node[];
  parts?: Map<string, Part>;
  /** Where the enclosing include row collects this block's names. */
  results?: Map<string, Shape>;
}

/** The names that a row can see, as the compiler walks one case from top to bottom. */
export class Symbols {
  private readonly references = new Map<string, Shape>();
  private readonly frames: Frame[] = [];
  private readonly ownStatics = new Set<string>();
  private readonly inheritedReads = new Map<string, { row: Row; column: string }>();

  /** `statics` is shared with the cases before and after this one. */
  constructor(readonly statics: Map<string, Shape>) {}

  enterBlock(nodes: readonly Node[], results?: Map<string, Shape>): void {
    this.frames.push({ nodes, results: results ?? this.frames.at(-1)?.results });
  }

  leaveBlock(): void {
    this.frames.pop();
  }

  declare(name: string, shape: Shape): void {
    this.references.set(name, shape);
    this.frames.at(-1)?.results?.set(name, shape);
  }

  /** Parameters are read under the block's name, and are not among its results. */
  declareParameters(block: string, shape: Shape): void {
    this.references.set(block, shape);
  }

  /** Call on passing a part row, so that it stays visible after its block ends. */
  declarePart(name: string): void {
    const frame = this.frames.at(-1);
    const part = frame && partsOf(frame).get(name);
    if (part) this.declare(name, { is: "part", part });
  }

  /** The nearest earlier row of that name, or a part row anywhere in the open blocks. */
  find(name: string): Shape | undefined {
    const earlier = this.references.get(name);
    if (earlier && earlier.is !== "part") return earlier;
    for (let depth = this.frames.length - 1; depth >= 0; depth--) {
      const part = partsOf(this.frames[depth] as Frame).get(name);
      if (part) return { is: "part", part };
      if (earlier) break;
    }
    return earlier;
  }

  /** Those of the outermost block, which is the case's own. */
  unusedParts(): Row[] {
    const [frame] = this.frames;
    return [...(frame ? partsOf(frame).values() : [])].filter(({ state }) => state === "unused").map(({ row }) => row);
  }

  names(): string[] {
    return [...this.references.keys(), ...this.frames.flatMap((frame) => [...partsOf(frame).keys()])];
  }

  /** A row of the open blocks that takes this name, for explaining why it cannot be read yet. */
  rowNamed(name: string): Row | undefined {
    let found: Row | undefined;
    for (const { nodes } of this.frames) {
      forEachNode(nodes, ({ row }) => {
        if (row.reference === name || row.get("#reference_to_filter") === name) found ??= row;
      });
    }
    return found;
  }

  readStatic(name: string, row: Row, column: string): Shape | undefined {
    const shape = this.statics.get(name);
    if (shape && !this.ownStatics.has(name) && !this.inheritedReads.has(name))
      this.inheritedReads.set(name, { row, column });
    return shape;
  }

  /** Returns where this case has already read an earlier case's static of that name, if it has. */
  declareStatic(name: string, shape: Shape): { row: Row; column: string } | undefined {
    this.statics.set(name, shape);
    this.ownStatics.add(name);
    return this.inheritedReads.get(name);
  }
}

function partsOf(frame: Frame): Map<string, Part> {
  if (frame.parts) return frame.parts;
  const parts = new Map<string, Part>();
  forEachNode(frame.nodes, ({ kind, row }) => {
    if (kind === "part")
      parts.set(row.reference || row.get("#reference_to_filter"), { row, state: "unused", shape: UNKNOWN });
  });
  frame.parts = parts;
  return parts;
}
