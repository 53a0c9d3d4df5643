import type { FixSettings } from "@tarpon/shared/services";
import { type Fault, Reason } from "./faults.ts";
import { HEADER, type Level, type Part, type Slot } from "./layout.ts";
import { MsgType, Tag } from "./tags.ts";
import { digitsAt } from "./times.ts";
import { endAt, nextAt, startAt, TOKEN_SIZE, tagAt } from "./tokens.ts";
import type { Reading, WireMessage, WirePart } from "./wire-message.ts";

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
    if (message.type !== this.reading.schema.unknownType) return this.check(message, message);
    if (!message.code) return this.fault(Reason.EmptyValue, Tag.MsgType, message);
    const detail = `the dictionary ${this.reading.schema.dictionary.name} has no message of type ${message.code}`;
    return { reason: Reason.InvalidMsgType, detail };
  }

  private fault(reason: Reason, tag: number, place: WirePart): Fault {
    return { reason, tag, detail: `${this.reading.schema.describe(tag)} in ${place.name}` };
  }

  private check(part: WirePart, message: WireMessage): Fault | undefined {
    const { tokens, level } = part;
    const { rules } = this;
    const mark = level.newMark();
    let section = HEADER;
    let badValue: Fault | undefined;
    let hasGroups = false;
    let foreignTags: Set<number> | undefined;
    for (let at = part.from; at < part.to; at = nextAt(tokens, at)) {
      const tag = tagAt(tokens, at);
      const slot = level.slotOf(tag);
      if (!slot) {
        badValue ??= this.checkForeign(part, at, message);
        // Rows would see only its last value.
        if (foreignTags?.has(tag) && !rules.duplicateTagsAllowed)
          badValue ??= this.fault(Reason.RepeatedTag, tag, part);
        foreignTags = (foreignTags ?? new Set<number>()).add(tag);
        continue;
      }
      if (level.marks[slot.index] === mark && !rules.duplicateTagsAllowed) {
        return this.fault(Reason.RepeatedTag, tag, part);
      }
      level.marks[slot.index] = mark;
      if (slot.section > section) section = slot.section;
      else if (slot.section < section && rules.validateFieldsOutOfOrder)
        return this.fault(Reason.OutOfOrder, tag, part);
      badValue ??= this.checkValue(part, at, slot);
      hasGroups ||= slot.entry !== undefined;
    }
    const missing = rules.checkRequiredTags ? this.findMissing(level, mark, message) : undefined;
    if (missing) return this.fault(Reason.RequiredTagMissing, missing.field.tag, part);
    return badValue ?? (hasGroups ? this.checkGroups(part, message) : undefined);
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

  private checkValue(part: WirePart, at: number, { field }: Slot): Fault | undefined {
    const { raw, tokens } = part;
    const start = startAt(tokens, at);
    const end = endAt(tokens, at);
    if (start === end) {
      return this.rules.validateFieldsHaveValues ? this.fault(Reason.EmptyValue, field.tag, part) : undefined;
    }
    if (!field.isWellFormed(raw, start, end)) return this.fault(Reason.BadFormat, field.tag, part);
    if (field.lengthTag) {
      const before = at - TOKEN_SIZE;
      if (tagAt(tokens, before) !== field.lengthTag)
        return this.fault(Reason.RequiredTagMissing, field.lengthTag, part);
      const length = digitsAt(raw, startAt(tokens, before), endAt(tokens, before));
      if (length !== end - start) return this.fault(Reason.OutOfRange, field.lengthTag, part);
    }
    if (!this.rules.validateFieldsOutOfRange || field.tag === Tag.MsgType) return undefined;
    return field.isInRange(raw, start, end, this.reading.charset)
      ? undefined
      : this.fault(Reason.OutOfRange, field.tag, part);
  }

  private checkForeign(part: WirePart, at: number, message: WireMessage): Fault | undefined {
    const { schema } = this.reading;
    const { rules } = this;
    const tag = tagAt(part.tokens, at);
    if (rules.validateFieldsHaveValues && !part.bytesAt(at)) return this.fault(Reason.EmptyValue, tag, part);
    if (tag >= FIRST_USER_TAG ? !rules.validateUserDefinedFields : tag > 0 && rules.allowUnknownMsgFields) return;
    // Sailfish's clients put it in the Logon of every version.
    if (tag === Tag.DefaultApplVerID && message.code === MsgType.Logon) return undefined;
    const isKnown = this.isFixt && message.type.admin ? schema.isSessionTag(tag) : schema.fieldByTag(tag);
    return this.fault(isKnown ? Reason.TagNotDefined : Reason.InvalidTag, tag, part);
  }

  private checkGroups(part: WirePart, message: WireMessage): Fault | undefined {
    const { tokens, level } = part;
    for (let at = part.from; at < part.to; at = nextAt(tokens, at)) {
      const slot = level.slotOf(tagAt(tokens, at));
      if (!slot?.entry) continue;
      const entries = part.entriesAt(at, slot);
      for (const entry of entries) {
        const first = tagAt(tokens, entry.from);
        if (entry.level.slotOf(first)?.index !== 0) return this.fault(Reason.GroupOutOfOrder, first, entry);
      }
      if (entries.length !== Number(part.bytesAt(at))) return this.fault(Reason.WrongGroupCount, slot.field.tag, part);
      for (const entry of entries) {
        const fault = this.check(entry, message);
        if (fault) return fault;
      }
    }
    return undefined;
  }
}

function isPresent({ first, end }: Part, marks: Float64Array, mark: number): boolean {
  for (let index = first; index < end; index++) if (marks[index] === mark) return true;
  return false;
}
