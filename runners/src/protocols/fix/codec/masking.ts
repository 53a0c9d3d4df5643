import type { Finder, Masking, Mender, SharedSecrets } from "../../../transport/masking.ts";
import type { Codec } from "./codec.ts";
import { SOH, Tag } from "./tags.ts";

/** A data field that claims more is taken to have a wrong length. */
const LONGEST_DATA = 4 * 1024 * 1024;
const MOST_OPEN_MESSAGES = 8;
const PASSWORD_TAGS: number[] = [Tag.Password, Tag.NewPassword];
const MESSAGE_START = String.raw`8=FIXT?\.\d`;

const escaped = (text: string) => text.replace(/[^\w]/g, "\\$&");

/** Finds a secret by its tag alone, so that it needs no framing and works on any bytes. */
function fieldFinder({ secrets, schema: { lengthTags } }: Codec, shared: SharedSecrets, separator: string): Finder {
  const tags = new Set([...secrets.tags, ...shared.fixTags]);
  const opening = new RegExp(`(?<!\\d)0*(${[...tags].join("|")})=`, "g");
  const lengthBefore = new RegExp(`(?<!\\d)0*(\\d{1,9})=(\\d{1,20})${separator}$`);
  const atSeparator = new RegExp(separator, "y");
  // What follows a separator and is no field is still the value.
  const nextField = new RegExp(`${separator}\\d{1,9}=|${MESSAGE_START}`, "g");
  const nextTrailer = new RegExp(`${separator}10=\\d{3}${separator}|${MESSAGE_START}`, "g");

  function search(pattern: RegExp, text: string, from: number): number | undefined {
    pattern.lastIndex = from;
    return pattern.exec(text)?.index;
  }

  /** Undefined until more has come. */
  function endOfValue(text: string, field: RegExpExecArray, isLast: boolean): number | undefined {
    const start = field.index + field[0].length;
    const lengthTag = lengthTags.get(Number(field[1]));
    if (lengthTag === undefined) return search(nextField, text, start);
    const [, tag, length] = lengthBefore.exec(text.slice(Math.max(0, field.index - 64), field.index)) ?? [];
    if (Number(tag) === lengthTag && Number(length) <= LONGEST_DATA) {
      const end = start + Number(length);
      if (search(atSeparator, text, end) !== undefined) return search(nextField, text, end);
      if (text.length < end + 8 && !isLast) return undefined;
    }
    // Data may hold what looks like fields, so without a right length only the message's end is sure.
    return search(nextTrailer, text, start);
  }

  return ({ bytes, from, pace, hide }) => {
    const text = bytes.toString("latin1");
    opening.lastIndex = Math.max(0, from - 32);
    for (let field = opening.exec(text); field; field = opening.exec(text)) {
      const start = opening.lastIndex;
      if (start < from) continue;
      const end = endOfValue(text, field, pace === "end");
      if (end === undefined && pace !== "end") return start;
      opening.lastIndex = end ?? text.length;
      hide(start, opening.lastIndex);
      if (!PASSWORD_TAGS.includes(Number(field[1]))) continue;
      const [password = ""] = text.slice(start, opening.lastIndex).split(new RegExp(separator), 1);
      shared.learnPassword(password);
    }
    return text.length;
  };
}

interface OpenMessage {
  /** What masking had added to the stream's bytes before it began. */
  added: number;
  /** Where BodyLength(9) puts its CheckSum(10), in the stream. */
  trailerAt?: number;
}

/** Adds to each CheckSum(10) what masking added to its message: a right one stays right, and a wrong one as wrong. */
function checksumMender(separator: string): Mender {
  const landmark = new RegExp(
    `(?<!\\d)8=|${MESSAGE_START}|(?<=${separator})(?:9=(\\d{1,12})${separator}|10=(\\d{3}))`,
    "g",
  );
  const unfinishedTrailer = new RegExp(`${separator}10=(\\d{0,2})$`);
  /** A data field may hold whole messages, and a garbled message never ends. */
  const open: OpenMessage[] = [];
  let added = 0;

  return ({ original, masked, offset, from, to, isLast }) => {
    const text = original.toString("latin1", 0, to);
    let isMasked = original.compare(masked, from, to, from, to) !== 0;
    let summed = from;
    const sumUpTo = (end: number) => {
      if (isMasked) for (let at = summed; at < end; at++) added += (masked[at] as number) - (original[at] as number);
      summed = Math.max(summed, end);
    };

    landmark.lastIndex = Math.max(0, from - 32);
    for (let found = landmark.exec(text); found; found = landmark.exec(text)) {
      const [, bodyLength, checksum] = found;
      const end = landmark.lastIndex;
      if (end <= from) continue;
      sumUpTo(found.index);
      const latest = open.at(-1);
      if (bodyLength !== undefined) {
        if (latest) latest.trailerAt ??= offset + end + Number(bodyLength);
      } else if (checksum === undefined) {
        if (open.push({ added }) > MOST_OPEN_MESSAGES) open.shift();
      } else {
        const at = offset + found.index;
        const exact = open.findLastIndex(({ trailerAt }) => trailerAt === at);
        const change = added - ((exact < 0 ? latest : open.splice(exact)[0])?.added ?? added);
        if (change === 0 || Number(checksum) > 255 || masked.toString("latin1", end - 3, end) !== checksum) continue;
        masked.write(`${(Number(checksum) + change) & 0xff}`.padStart(3, "0"), end - 3, "latin1");
        isMasked = true;
      }
    }
    const digits = isLast ? "" : (unfinishedTrailer.exec(text.slice(-32))?.[1] ?? "");
    const final = Math.max(from, to - digits.length);
    sumUpTo(final);
    return final;
  };
}

/** `fieldSeparator` stands for SOH, which still counts. */
export function fixMasking(codec: Codec, unread: () => Buffer, fieldSeparator?: string): Masking {
  const separator = fieldSeparator ? `(?:${SOH}|${escaped(fieldSeparator)})` : SOH;
  return {
    finder(_direction, shared) {
      for (const password of codec.secrets.passwords) shared.addSpelling(password);
      return fieldFinder(codec, shared, separator);
    },
    mender: () => checksumMender(separator),
    unread,
    sendsFragments: true,
    isDelimited: true,
  };
}
