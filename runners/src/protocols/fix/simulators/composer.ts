import type { Draft } from "../codec/encoder.ts";
import { type FixField, wireText } from "../codec/fields.ts";
import { BODY, type Level, type Slot } from "../codec/layout.ts";
import { field, SOH } from "../codec/tags.ts";
import { writeInstant } from "../codec/times.ts";
import type { WireMessage } from "../codec/wire-message.ts";
import type { SessionContext } from "../session/context.ts";

/** Wire bytes by tag. A group's value runs on through its entries. */
export type Values = Record<number, string | undefined>;

const MAX_FILLER_DEPTH = 8;

/** The fields of a request, ready to be put in an answer. */
export function echoOf(request: WireMessage, tags: readonly number[]): Values {
  const values: Values = {};
  for (const tag of tags) {
    if (request.bytes(tag)) values[tag] = request.valueWithEntriesAt(request.positionOf(tag));
  }
  return values;
}

/**
 * Writes simulators' answers so that they suit any dictionary: what the message does not define is left out, and
 * what it requires is filled in.
 */
export class Composer {
  constructor(private readonly context: SessionContext) {}

  now(): string {
    return writeInstant(this.context.clock(), this.context.codec.digits);
  }

  /** Whether the dictionary lets the tag have this value. */
  allows(tag: number, value: string): boolean {
    const { schema, charset } = this.context.codec;
    return schema.fieldByTag(tag)?.isInRange(value, 0, value.length, charset) ?? false;
  }

  compose(code: string, values: Values): Draft {
    const { schema } = this.context.codec;
    const type = schema.typeOf(code);
    if (!type)
      throw new Error(`The simulator needs a message of type ${code} in the dictionary ${schema.dictionary.name}.`);
    return { code, header: "", body: this.write(type.level, values, 0) };
  }

  private write(level: Level, values: Values, depth: number): string {
    const filled = new Map<Slot, string>();
    for (const tag in values) {
      const [slot, value] = [level.slotOf(Number(tag)), values[tag]];
      if (slot && value !== undefined) filled.set(slot, value);
    }
    const [delimiter] = level.slots;
    if (depth && delimiter) filled.set(delimiter, this.fillerFor(delimiter, depth));
    for (const { part, slots } of level.requirements) {
      if (part.depth && ![...filled.keys()].some(({ index }) => index >= part.first && index < part.end)) continue;
      for (const slot of slots) {
        if (slot.section === BODY && !filled.has(slot)) filled.set(slot, this.fillerFor(slot, depth));
      }
    }
    let bytes = "";
    for (const [slot, value] of [...filled].sort(([one], [other]) => one.index - other.index)) {
      bytes += field(slot.field.tag, value);
    }
    return bytes;
  }

  private fillerFor({ entry, field: target }: Slot, depth: number): string {
    if (!entry) return this.fillerValue(target);
    if (depth >= MAX_FILLER_DEPTH) return "0";
    return `1${SOH}${this.write(this.context.codec.schema.levelOf(entry), {}, depth + 1).slice(0, -1)}`;
  }

  private fillerValue({ names, type }: FixField): string {
    const listed = [...names.values()].find((value) => value !== null);
    if (listed !== undefined) return wireText(listed, 0);
    if (type === "LocalDateTime") return this.now();
    if (type === "LocalDate") return this.now().slice(0, 8);
    if (type === "LocalTime") return this.now().slice(9);
    return type === "Boolean" ? "N" : "1";
  }
}
