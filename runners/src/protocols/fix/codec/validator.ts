import type { FixSettings } from "@tarpon/shared/services";
import { type Fault, Reason } from "./faults.ts";
import { HEADER, type Level, type Part, type Slot } from "./layout.ts";
import { MsgType, Tag } from "./tags.ts";
import { digitsAt } from "./times.ts";
import { endAt, entryEnd, nextAt, startAt, TOKEN_SIZE, tagAt } from "./tokens.ts";
import type { Reading, WireMessage } from "./wire-message.ts";

export type ValidationRules = Pick<
  FixSettings,
  | "checkRequiredTags"
  | "validateUserDefinedFields"
  | "validateFieldsOutOfOrder"
  | "validateFieldsOutOfRange"
  | "validateFieldsHaveValues"
  | "allowUnknownMsgFields"
  | "duplicateTagsAllowed"
>;

const FIRST_USER_TAG = 5000;

/**
 * Finds the one fault to report: first of structure, then a missing tag, then a bad value, then the same within
 * groups. That is the order in which QuickFIX reports them, and so what testers expect.
 */
export class Validator {
  constructor(
    private readonly reading: Reading,
    private readonly rules: ValidationRules,
    private readonly isFixt: boolean,
  ) {}

  faultOf(message: WireMessage): Fault | undefined {
    const { level, from, to } = message;
    if (message.type !== this.reading.schema.unknownType) return this.check(message, level, from, to);
    if (!message.code) return this.fault(Reason.EmptyValue, Tag.MsgType, level);
    const detail = `the dictionary ${this.reading.schema.dictionary.name} has no message of type ${message.code}`;
    return { reason: Reason.InvalidMsgType, detail };
  }

  private fault(reason: Reason, tag: number, place: Level): Fault {
    return { reason, tag, detail: `${this.reading.schema.describe(tag)} in ${place.root.name}` };
  }

  /** The tokens from `from` up to `to` are the whole message, or one group entry. */
  private check(message: WireMessage, level: Level, from: number, to: number): Fault | undefined {
    const { tokens } = message;
    const { marks } = level;
    const { rules } = this;
    const mark = level.newMark();
    let section = HEADER;
    let badValue: Fault | undefined;
    let firstGroup = -1;
    let foreignTags: Set<number> | undefined;
    for (let at = from; at < to; at = nextAt(tokens, at)) {
      const tag = tagAt(tokens, at);
      const slot = level.slotOf(tag);
      if (!slot) {
        badValue ??= this.checkForeign(message, level, at);
        // Rows would see only its last value.
        const isRepeated = foreignTags?.has(tag) && !rules.duplicateTagsAllowed;
        if (isRepeated) badValue ??= this.fault(Reason.RepeatedTag, tag, level);
        foreignTags = (foreignTags ?? new Set<number>()).add(tag);
        continue;
      }
      if (marks[slot.index] === mark && !rules.duplicateTagsAllowed) return this.fault(Reason.RepeatedTag, tag, level);
      marks[slot.index] = mark;
      if (slot.section > section) section = slot.section;
      else if (slot.section < section && rules.validateFieldsOutOfOrder) {
        return this.fault(Reason.OutOfOrder, tag, level);
      }
      if (!slot.field.isFreeText || startAt(tokens, at) === endAt(tokens, at)) {
        badValue ??= this.checkValue(message, level, at, slot);
      }
      if (slot.entry && firstGroup < 0) firstGroup = at;
    }
    const missing = rules.checkRequiredTags ? this.findMissing(level, mark, message) : undefined;
    if (missing) return this.fault(Reason.RequiredTagMissing, missing.field.tag, level);
    return badValue ?? (firstGroup < 0 ? undefined : this.checkGroups(message, level, firstGroup, to));
  }

  private findMissing(level: Level, mark: number, message: WireMessage): Slot | undefined {
    const { marks } = level;
    for (const { part, slots } of level.requirements) {
      if (part.depth && !isPresent(part, marks, mark)) continue;
      for (const slot of slots) {
        // A server has a default for the interval.
        const isExcused = slot.field.tag === Tag.HeartBtInt && message.code === MsgType.Logon;
        if (marks[slot.index] !== mark && !isExcused) return slot;
      }
    }
    return undefined;
  }

  private checkValue({ raw, tokens }: WireMessage, level: Level, at: number, { field }: Slot): Fault | undefined {
    const start = startAt(tokens, at);
    const end = endAt(tokens, at);
    if (start === end) {
      return this.rules.validateFieldsHaveValues ? this.fault(Reason.EmptyValue, field.tag, level) : undefined;
    }
    if (!field.isWellFormed(raw, start, end)) return this.fault(Reason.BadFormat, field.tag, level);
    if (field.lengthTag) {
      const before = at - TOKEN_SIZE;
      if (tagAt(tokens, before) !== field.lengthTag)
        return this.fault(Reason.RequiredTagMissing, field.lengthTag, level);
      const length = digitsAt(raw, startAt(tokens, before), endAt(tokens, before));
      if (length !== end - start) return this.fault(Reason.OutOfRange, field.lengthTag, level);
    }
    if (!this.rules.validateFieldsOutOfRange || field.tag === Tag.MsgType) return undefined;
    return field.isInRange(raw, start, end, this.reading.charset)
      ? undefined
      : this.fault(Reason.OutOfRange, field.tag, level);
  }

  private checkForeign(message: WireMessage, level: Level, at: number): Fault | undefined {
    const { schema } = this.reading;
    const { rules } = this;
    const tag = tagAt(message.tokens, at);
    if (rules.validateFieldsHaveValues && !message.bytesAt(at)) return this.fault(Reason.EmptyValue, tag, level);
    if (tag >= FIRST_USER_TAG ? !rules.validateUserDefinedFields : tag > 0 && rules.allowUnknownMsgFields) return;
    // Sailfish's clients put it in the Logon of every version.
    if (tag === Tag.DefaultApplVerID && message.code === MsgType.Logon) return undefined;
    const isKnown = this.isFixt && message.type.admin ? schema.isSessionTag(tag) : schema.fieldByTag(tag);
    return this.fault(isKnown ? Reason.TagNotDefined : Reason.InvalidTag, tag, level);
  }

  private checkGroups(message: WireMessage, level: Level, from: number, to: number): Fault | undefined {
    const { raw, tokens } = message;
    for (let counter = from; counter < to; counter = nextAt(tokens, counter)) {
      const slot = level.slotOf(tagAt(tokens, counter));
      if (!slot?.entry) continue;
      const inner = this.reading.schema.levelOf(slot.entry);
      const groupEnd = nextAt(tokens, counter);
      let entries = 0;
      let inEntry: Fault | undefined;
      for (let at = counter + TOKEN_SIZE; at < groupEnd; entries++) {
        const end = entryEnd(tokens, at, groupEnd);
        if (inner.slotOf(tagAt(tokens, at))?.index !== 0)
          return this.fault(Reason.GroupOutOfOrder, tagAt(tokens, at), inner);
        inEntry ??= this.check(message, inner, at, end);
        at = end;
      }
      // An empty counter, where that is allowed, counts as 0.
      const declared = Math.max(0, digitsAt(raw, startAt(tokens, counter), endAt(tokens, counter)));
      if (entries !== declared) return this.fault(Reason.WrongGroupCount, slot.field.tag, level);
      if (inEntry) return inEntry;
    }
    return undefined;
  }
}

function isPresent({ first, end }: Part, marks: Float64Array, mark: number): boolean {
  for (let index = first; index < end; index++) if (marks[index] === mark) return true;
  return false;
}
