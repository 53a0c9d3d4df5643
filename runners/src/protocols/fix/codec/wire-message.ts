import { MASK, Message, type PlainFields, type Value } from "@tarpon/shared/message";
import type { Charset } from "./charset.ts";
import type { Level, Part, Slot } from "./layout.ts";
import type { MessageType, Schema } from "./schema.ts";
import { digitsAt } from "./times.ts";
import { endAt, entryEnd, nextAt, startAt, TOKEN_SIZE, type Tokens, tagAt } from "./tokens.ts";

export interface Reading {
  schema: Schema;
  charset: Charset;
}

const NO_PATH: Slot["path"] = [];

/** A message, a component or a group entry, seen through its bytes. Values are made when they are asked for. */
export class WirePart extends Message {
  constructor(
    protected readonly reading: Reading,
    /** The whole message, one character per byte. */
    readonly raw: string,
    readonly tokens: Int32Array,
    readonly from: number,
    readonly to: number,
    readonly level: Level,
    private readonly part: Part,
  ) {
    super();
  }

  get name(): string {
    return this.part.definition.name;
  }

  get namespace(): string {
    return this.part.definition.namespace;
  }

  get(name: string): Value | undefined {
    const member = this.part.members.get(name);
    if (!member) return this.part.depth ? undefined : this.foreignValue(name);
    if (member.isPart) return this.holdsAnyOf(member) ? this.viewOf(member) : undefined;
    const at = this.level.slotOf(member.field.tag) === member ? this.find(member.field.tag) : -1;
    return at < 0 ? undefined : this.valueAt(at, member);
  }

  entries(): Iterable<[string, Value]> {
    const { tokens, part } = this;
    const fields = new Map<string, Value>();
    for (let at = this.from; at < this.to; at = nextAt(tokens, at)) {
      const slot = this.level.slotOf(tagAt(tokens, at));
      if (!this.isFilled(at, slot)) continue;
      if (!slot) {
        if (!part.depth) fields.set(this.foreignName(at), this.foreignAt(at));
      } else if (slot.index >= part.first && slot.index < part.end) {
        const inner = slot.path[part.depth];
        if (!inner) fields.set(slot.name, this.valueAt(at, slot));
        else if (!fields.has(inner.name)) fields.set(inner.name, this.viewOf(inner));
      }
    }
    return fields;
  }

  /** Empty values and empty groups count as absent. */
  private isFilled(at: number, slot: Slot | undefined): boolean {
    const { tokens } = this;
    return slot?.entry ? nextAt(tokens, at) > at + TOKEN_SIZE : endAt(tokens, at) > startAt(tokens, at);
  }

  /** The last filled token with the tag, or -1. */
  private find(tag: number): number {
    const { tokens } = this;
    let found = -1;
    for (let at = this.from; at < this.to; at = nextAt(tokens, at)) {
      if (tagAt(tokens, at) === tag && this.isFilled(at, this.level.slotOf(tag))) found = at;
    }
    return found;
  }

  private holdsAnyOf({ first, end }: Part): boolean {
    for (let at = this.from; at < this.to; at = nextAt(this.tokens, at)) {
      const slot = this.level.slotOf(tagAt(this.tokens, at));
      if (slot && slot.index >= first && slot.index < end && this.isFilled(at, slot)) return true;
    }
    return false;
  }

  private viewOf(part: Part): WirePart {
    return new WirePart(this.reading, this.raw, this.tokens, this.from, this.to, this.level, part);
  }

  bytesAt(at: number): string {
    return this.raw.slice(startAt(this.tokens, at), endAt(this.tokens, at));
  }

  private valueAt(at: number, slot: Slot): Value {
    return slot.entry ? this.entriesAt(at, slot) : slot.field.read(this.bytesAt(at), this.reading.charset);
  }

  entriesAt(counter: number, slot: Slot): WirePart[] {
    const entries: WirePart[] = [];
    if (!slot.entry) return entries;
    const level = this.reading.schema.levelOf(slot.entry);
    const groupEnd = nextAt(this.tokens, counter);
    for (let at = counter + TOKEN_SIZE; at < groupEnd; ) {
      const end = entryEnd(this.tokens, at, groupEnd);
      entries.push(new WirePart(this.reading, this.raw, this.tokens, at, end, level, level.root));
      at = end;
    }
    return entries;
  }

  /** A tag that has no place here goes by its name in the dictionary, or else by its number. */
  private foreignName(at: number): string {
    const tag = tagAt(this.tokens, at);
    const name = this.reading.schema.fieldByTag(tag)?.name;
    return name === undefined || this.part.members.has(name) ? String(tag) : name;
  }

  private foreignAt(at: number): string {
    return this.reading.charset.decode(this.bytesAt(at));
  }

  private foreignValue(name: string): string | undefined {
    const tag = this.reading.schema.fieldNamed(name)?.tag ?? Number(name);
    const at = this.level.slotOf(tag) ? -1 : this.find(tag);
    return at >= 0 && this.foreignName(at) === name ? this.foreignAt(at) : undefined;
  }

  /** What `toPlainFields` gives for a whole message or entry, in one pass. */
  plainFields(secretFields: ReadonlySet<string> | undefined): PlainFields {
    const { tokens, level } = this;
    const { charset } = this.reading;
    const fields: PlainFields = {};
    let holder = fields;
    let path = NO_PATH;
    for (let at = this.from; at < this.to; at = nextAt(tokens, at)) {
      const slot = level.slotOf(tagAt(tokens, at));
      if (!this.isFilled(at, slot)) continue;
      // Neighbours mostly stand in the same component.
      if (slot?.path !== path) {
        path = slot?.path ?? NO_PATH;
        holder = fields;
        for (const { name } of path) {
          if (!Object.hasOwn(holder, name)) holder[name] = {};
          holder = holder[name] as PlainFields;
        }
      }
      const name = slot ? slot.name : this.foreignName(at);
      if (secretFields?.has(name)) holder[name] = MASK;
      else if (!slot) holder[name] = this.foreignAt(at);
      else if (!slot.entry) holder[name] = slot.field.readPlain(this.bytesAt(at), charset);
      else holder[name] = this.entriesAt(at, slot).map((entry) => entry.plainFields(secretFields));
    }
    return fields;
  }

  /** The first token with the tag, even an empty one, or -1. */
  positionOf(tag: number): number {
    for (let at = this.from; at < this.to; at = nextAt(this.tokens, at)) {
      if (tagAt(this.tokens, at) === tag) return at;
    }
    return -1;
  }

  /** A tag's bytes, unless it is absent or empty. */
  bytes(tag: number): string | undefined {
    const at = this.positionOf(tag);
    return at < 0 ? undefined : this.bytesAt(at) || undefined;
  }

  text(tag: number): string | undefined {
    const bytes = this.bytes(tag);
    return bytes && this.reading.charset.decode(bytes);
  }

  /** -1 unless the tag holds a whole number. */
  number(tag: number): number {
    const at = this.positionOf(tag);
    const number = at < 0 ? -1 : digitsAt(this.raw, startAt(this.tokens, at), endAt(this.tokens, at));
    return number <= Number.MAX_SAFE_INTEGER ? number : -1;
  }

  /** A field's bytes from its value on, with a group's entries, up to the last SOH. */
  valueWithEntriesAt(at: number): string {
    return this.raw.slice(startAt(this.tokens, at), endAt(this.tokens, nextAt(this.tokens, at) - TOKEN_SIZE));
  }
}

/** A whole message as it crossed the wire. */
export class WireMessage extends WirePart {
  constructor(
    reading: Reading,
    raw: string,
    { array, from, to }: Tokens,
    /** MsgType(35). */
    readonly code: string,
    readonly type: MessageType,
  ) {
    super(reading, raw, array, from, to, type.level, type.level.root);
  }

  /** The fields that `keep` accepts, byte for byte, each group with its entries. */
  copyFields(keep: (tag: number, slot: Slot | undefined) => boolean): string {
    const { tokens, raw } = this;
    let copy = "";
    for (let at = this.from, start = 0; at < this.to; at = nextAt(tokens, at)) {
      const end = endAt(tokens, nextAt(tokens, at) - TOKEN_SIZE) + 1;
      if (keep(tagAt(tokens, at), this.level.slotOf(tagAt(tokens, at)))) copy += raw.slice(start, end);
      start = end;
    }
    return copy;
  }
}
