import { EXCLUDED_FIELD, Message, quoteValue, type Value } from "@tarpon/shared/message";
import { didYouMean, messageOf } from "@tarpon/shared/problems";
import { BODY, HEADER, type Level, type Part, type Slot } from "./layout.ts";
import type { MessageType } from "./schema.ts";
import type { Secrets } from "./secrets.ts";
import { field, SOH, Tag } from "./tags.ts";
import type { FractionDigits } from "./times.ts";
import type { Reading } from "./wire-message.ts";

export interface Writing extends Reading {
  digits: FractionDigits;
  inDictionaryOrder: boolean;
  secrets: Secrets;
}

/** A message without the fields that the session fills in. */
export interface Draft {
  /** MsgType(35). */
  code: string;
  /** Optional header fields. */
  header: string;
  /** With the optional trailer fields. */
  body: string;
}

interface Piece {
  slot: Slot;
  rank: number;
  bytes: string;
}

const SESSION_TAGS = new Set<number>([
  Tag.BeginString,
  Tag.BodyLength,
  Tag.CheckSum,
  Tag.MsgSeqNum,
  Tag.MsgType,
  Tag.SenderCompID,
  Tag.SendingTime,
  Tag.TargetCompID,
]);
const RANKS_PER_BAND = 2 ** 32;

export function typeToSend({ schema }: Reading, { name }: Message): MessageType {
  const type = schema.typeNamed(name);
  if (type) return type;
  const guess = didYouMean(name, schema.dictionary.messages.keys());
  throw new Error(`The dictionary ${schema.dictionary.name} has no FIX message "${name}".${guess}`);
}

/** Throws a sentence for the user when a value cannot go on the wire as it is. */
export function encode(writing: Writing, message: Message): Draft {
  const { code, level } = typeToSend(writing, message);
  const draft = { code, header: "", body: "" };
  for (const { slot, bytes } of piecesOf(writing, message, level, writing.inDictionaryOrder)) {
    if (slot.section === HEADER) draft.header += bytes;
    else draft.body += bytes;
  }
  return draft;
}

/** By rising tag with the groups last, each data field just after its length; or in dictionary order. */
function rankOf({ field: { tag, lengthTag }, index, section, entry }: Slot, inDictionaryOrder: boolean): number {
  if (inDictionaryOrder || section !== BODY) return section * 2 * RANKS_PER_BAND + index;
  return (entry ? 3 : 2) * RANKS_PER_BAND + (lengthTag ? lengthTag + 0.5 : tag);
}

function piecesOf(writing: Writing, message: Message, level: Level, inDictionaryOrder: boolean): Piece[] {
  const pieces: Piece[] = [];

  const add = (slot: Slot, value: Value) => {
    if (slot.section !== BODY && SESSION_TAGS.has(slot.field.tag)) return;
    const bytes = slot.entry ? groupBytes(writing, slot, value) : fieldBytes(writing, slot, value);
    const piece = { slot, rank: rankOf(slot, inDictionaryOrder), bytes };
    let at = pieces.length;
    for (; at > 0 && (pieces[at - 1] as Piece).rank > piece.rank; at--) pieces[at] = pieces[at - 1] as Piece;
    pieces[at] = piece;
  };

  const collect = (fields: Message, part: Part) => {
    for (const [name, value] of fields.entries()) {
      if (value === null || value === EXCLUDED_FIELD) continue;
      const member = part.members.get(name) ?? level.slotNamed(name);
      if (!member) throw new Error(`${part.definition.name} has no field ${name}. Use sendDirty to send it anyway.`);
      if (!member.isPart) add(member, value);
      else if (value instanceof Message) collect(value, member);
      else throw new Error(`${name} is a component, and takes a sub-message, not ${quoteValue(value)}.`);
    }
    for (const slot of part.defaults) {
      if ((fields.get(slot.name) ?? null) === null) add(slot, slot.definition.defaultValue ?? null);
    }
  };

  collect(message, level.root);
  for (const piece of pieces) {
    const { lengthTag, prefix } = piece.slot.field;
    if (!lengthTag || pieces.some(({ slot }) => slot.field.tag === lengthTag)) continue;
    piece.bytes = field(lengthTag, piece.bytes.length - prefix.length - SOH.length) + piece.bytes;
  }
  return pieces;
}

function groupBytes(writing: Writing, { field: counter, entry }: Slot, value: Value): string {
  const entries = Array.isArray(value) ? value : [value];
  let bytes = field(counter.tag, entries.length);
  for (const fields of entries) {
    if (!entry || !(fields instanceof Message)) {
      throw new Error(`${counter} is a group, and takes entries, not ${quoteValue(fields)}.`);
    }
    for (const piece of piecesOf(writing, fields, writing.schema.levelOf(entry), true)) bytes += piece.bytes;
  }
  return bytes;
}

function isPlainAscii(text: string): boolean {
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code < 2 || code > 127) return false;
  }
  return true;
}

function fieldBytes({ charset, digits, secrets }: Writing, { field: target }: Slot, value: Value): string {
  let text: string;
  try {
    text = target.write(value, digits);
  } catch (error) {
    if (secrets.isSecret(target.tag)) throw new Error(`${target}: the value is not of the type ${target.type}.`);
    throw new Error(`${target}: ${messageOf(error)}`, { cause: error });
  }
  if (isPlainAscii(text)) return target.prefix + text + SOH;
  if (!target.lengthTag && text.includes(SOH)) {
    throw new Error(`${target} holds SOH, which only a data field may. Use sendDirty to send it anyway.`);
  }
  const bytes = charset.encode(text);
  if (charset.decode(bytes) !== text) {
    throw new Error(`${target} holds a character that ${charset.name} lacks. Set the service's charset, to UTF-8 say.`);
  }
  return target.prefix + bytes + SOH;
}
