import { ValueError } from "../../message/index.ts";
import { withCommas } from "../limits.ts";
import type { CharacterTest, PositionTest } from "./characters.ts";
import type { Syntax, Term } from "./syntax.ts";

/** A count such as `{50}` is written out, so nested counts multiply. */
export const MAX_PATTERN_SIZE = 20_000;

export type Instruction =
  | { op: "character"; test: CharacterTest; weight: number }
  | { op: "position"; test: PositionTest }
  /** Goes on at `first`, and comes back to try `second` if that fails. */
  | { op: "fork"; first: number; second: number }
  | { op: "jump"; to: number }
  | { op: "mark"; slot: number }
  /** Sets a group only as it closes, so that a backreference inside it sees the round before. */
  | { op: "capture"; index: number; from: number }
  /** Leaves a loop whose last round took no text. */
  | { op: "leave"; slot: number; to: number }
  | { op: "backreference"; index: number; otherCase: (code: number) => number }
  /** The instructions up to `end` are matched apart, and never backtracked into. */
  | { op: "atomic"; end: number }
  | { op: "look"; end: number; negated: boolean; reach: number | undefined }
  | { op: "accept" };

export interface Program {
  instructions: Instruction[];
  groupCount: number;
  size: number;
  /** Two for each group, counting the whole match, and then those of marks. */
  slotCount: number;
}

/** In UTF-16 units. */
function longestMatch(term: Term): number {
  switch (term.is) {
    case "character":
      return 2;
    case "position":
    case "look":
      return 0;
    case "backreference":
      return Number.POSITIVE_INFINITY;
    case "sequence":
      return term.terms.reduce((sum, part) => sum + longestMatch(part), 0);
    case "choice":
      return term.terms.reduce((most, part) => Math.max(most, longestMatch(part)), 0);
    case "repeat":
      return longestMatch(term.term) * term.most || 0;
    default:
      return longestMatch(term.term);
  }
}

export function compilePattern({ term: whole, groupCount }: Syntax): Program {
  const instructions: Instruction[] = [];
  let slotCount = 2 * groupCount + 2;
  let size = 0;

  function add<Added extends Instruction>(instruction: Added): Added {
    instructions.push(instruction);
    return instruction;
  }

  function emitChoice(terms: Term[]): void {
    const exits = terms.slice(0, -1).map((term) => {
      const fork = add({ op: "fork", first: instructions.length + 1, second: 0 });
      emit(term);
      const exit = add({ op: "jump", to: 0 });
      fork.second = instructions.length;
      return exit;
    });
    emit(terms.at(-1) as Term);
    for (const exit of exits) exit.to = instructions.length;
  }

  function emitRepeat({ term, fewest, most, lazy }: Term & { is: "repeat" }): void {
    for (let round = 0; round < fewest; round++) emit(term);
    const isEndless = most === Number.POSITIVE_INFINITY;
    const start = instructions.length;
    const forks: (Instruction & { op: "fork" })[] = [];
    const exits: { to: number }[] = [];
    const slot = term.is === "character" ? undefined : slotCount++;
    for (let round = 0; round < (isEndless ? 1 : most - fewest); round++) {
      forks.push(add({ op: "fork", first: instructions.length + 1, second: instructions.length + 1 }));
      if (slot) add({ op: "mark", slot });
      emit(term);
      if (slot) exits.push(add({ op: "leave", slot, to: 0 }));
    }
    if (isEndless) add({ op: "jump", to: start });
    for (const fork of forks) fork[lazy ? "first" : "second"] = instructions.length;
    for (const exit of exits) exit.to = instructions.length;
  }

  function emitApart(head: { end: number }, term: Term): void {
    emit(term);
    add({ op: "accept" });
    head.end = instructions.length;
  }

  function emit(term: Term): void {
    if (++size > MAX_PATTERN_SIZE) {
      throw new ValueError(
        `With its counts written out, a regular expression may have ${withCommas(MAX_PATTERN_SIZE)} parts at most.`,
      );
    }
    if (term.is === "character") add({ op: term.is, test: term.test, weight: term.weight });
    else if (term.is === "position") add({ op: term.is, test: term.test });
    else if (term.is === "backreference") add({ op: term.is, index: term.index, otherCase: term.otherCase });
    else if (term.is === "repeat") emitRepeat(term);
    else if (term.is === "atomic") emitApart(add({ op: "atomic", end: 0 }), term.term);
    else if (term.is === "look") {
      const reach = term.behind ? longestMatch(term.term) : undefined;
      emitApart(add({ op: "look", end: 0, negated: term.negated, reach }), term.term);
    } else if (term.is === "group") {
      const { slot } = add({ op: "mark", slot: slotCount++ });
      emit(term.term);
      add({ op: "capture", index: term.index, from: slot });
    } else if (term.is === "choice") emitChoice(term.terms);
    else term.terms.forEach(emit);
  }

  emit(whole);
  add({ op: "accept" });
  return { instructions, groupCount, size, slotCount };
}
