import { spend } from "../work.ts";
import type { Instruction, Program } from "./program.ts";

const NO_MATCH = -1;
const ANYWHERE = -1;

/** A backtracking matcher, as Java's is, but one that pays for each move and so can be stopped. */
export class Matcher {
  private readonly instructions: Instruction[];
  private readonly slots: number[];
  private readonly groupSlots: number;
  /** Pairs: an instruction and a position to go back to or, as a negative number, a slot and its old value. */
  private readonly trail: number[] = [];

  constructor(
    { instructions, slotCount, groupCount }: Program,
    private readonly text: string,
  ) {
    spend(slotCount);
    this.instructions = instructions;
    this.slots = new Array<number>(slotCount).fill(NO_MATCH);
    this.groupSlots = 2 * groupCount + 2;
  }

  matchesInFull(): boolean {
    return this.run(0, 0, this.text.length) !== NO_MATCH;
  }

  /** Where the first match from `from` on starts and ends, and then the same for each group; -1 for an unset one. */
  find(from: number): number[] | undefined {
    for (let start = from; start <= this.text.length; start++) {
      const end = this.run(0, start, ANYWHERE);
      if (end === NO_MATCH) continue;
      spend(this.slots.length + 20);
      const bounds = [start, end, ...this.slots.slice(2, this.groupSlots)];
      this.slots.fill(NO_MATCH);
      this.trail.length = 0;
      return bounds;
    }
    return undefined;
  }

  private set(slot: number, value: number): void {
    this.trail.push(~slot, this.slots[slot] as number);
    this.slots[slot] = value;
  }

  /** Forgets the forks of a part that has matched, and keeps what would undo its groups. */
  private commit(floor: number): void {
    const { trail } = this;
    spend(trail.length - floor);
    let kept = floor;
    for (let entry = floor; entry < trail.length; entry += 2) {
      if ((trail[entry] as number) >= 0) continue;
      trail[kept++] = trail[entry] as number;
      trail[kept++] = trail[entry + 1] as number;
    }
    trail.length = kept;
  }

  private runApart(next: number, at: number, end: number): number {
    const floor = this.trail.length;
    const reached = this.run(next, at, end);
    if (reached !== NO_MATCH) this.commit(floor);
    return reached;
  }

  private sees(next: number, at: number, reach: number | undefined): boolean {
    if (reach === undefined) return this.runApart(next, at, ANYWHERE) !== NO_MATCH;
    for (let start = at; start >= Math.max(0, at - reach); start--) {
      if (this.runApart(next, start, at) !== NO_MATCH) return true;
    }
    return false;
  }

  private afterRepeatOf({ index, otherCase }: Instruction & { op: "backreference" }, at: number): number {
    const [start = NO_MATCH, end = NO_MATCH] = this.slots.slice(2 * index, Math.min(2 * index + 2, this.groupSlots));
    if (start === NO_MATCH || at + end - start > this.text.length) return NO_MATCH;
    for (let offset = 0; offset < end - start; offset++) {
      spend(1);
      const [wanted, found] = [this.text.charCodeAt(start + offset), this.text.charCodeAt(at + offset)];
      if (found !== wanted && otherCase(found) !== wanted) return NO_MATCH;
    }
    return at + end - start;
  }

  /** Gives where the match ends. A failure leaves the slots and the trail as they were. */
  private run(first: number, start: number, end: number): number {
    const { instructions, text, trail, slots } = this;
    const floor = trail.length;
    let next = first;
    let at = start;
    for (;;) {
      const instruction = instructions[next++] as Instruction;
      spend(instruction.op === "character" ? instruction.weight : 1);
      switch (instruction.op) {
        case "character": {
          const code = text.codePointAt(at);
          at = code !== undefined && instruction.test(code) ? at + (code > 0xffff ? 2 : 1) : NO_MATCH;
          break;
        }
        case "position":
          if (!instruction.test(text, at)) at = NO_MATCH;
          break;
        case "fork":
          trail.push(instruction.second, at);
          next = instruction.first;
          break;
        case "jump":
          next = instruction.to;
          break;
        case "mark":
          this.set(instruction.slot, at);
          break;
        case "capture":
          this.set(2 * instruction.index, slots[instruction.from] as number);
          this.set(2 * instruction.index + 1, at);
          break;
        case "leave":
          if (slots[instruction.slot] === at) next = instruction.to;
          break;
        case "backreference":
          at = this.afterRepeatOf(instruction, at);
          break;
        case "atomic":
          at = this.runApart(next, at, ANYWHERE);
          next = instruction.end;
          break;
        case "look":
          if (this.sees(next, at, instruction.reach) === instruction.negated) at = NO_MATCH;
          next = instruction.end;
          break;
        case "accept":
          if (end === ANYWHERE || at === end) return at;
          at = NO_MATCH;
      }
      while (at === NO_MATCH) {
        if (trail.length === floor) return NO_MATCH;
        const value = trail.pop() as number;
        next = trail.pop() as number;
        if (next < 0) slots[~next] = value;
        else at = value;
      }
    }
  }
}
