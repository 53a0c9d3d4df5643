import { SOH } from "../../fix/index.ts";
import { MASK } from "../../message/index.ts";
import { Tag } from "../tags.ts";
import { decodeBytes, OUTSIDE_ASCII } from "./bytes.ts";

export const MAX_MESSAGE_BYTES = 1_000_000;

/** BeginString(8), and what stands for SOH after it. */
export const MESSAGE_START =
  // biome-ignore lint/suspicious/noControlCharactersInRegex: SOH is FIX's separator
  /8=FIXT?\.\d\.\d(\x01| ?\| ?|\^A?|<SOH>|\\u0001|\\x01|\\001|\xe2\x90\x81)(?=(?:9|35)=)/g;

export interface WireField {
  tag: number;
  /** One character per byte. */
  value: string;
}

/** One message, split into fields. */
export interface Frame {
  fields: WireField[];
  /** How much of the text it takes up. */
  length: number;
  /** BodyLength(9) or CheckSum(10) is wrong. */
  isEdited: boolean;
  /** The logger wrote the values as UTF-8, whatever they were on the wire. */
  isTranscoded: boolean;
  /** The fields if Text(58) holds the separator, which would make the CheckSum right. */
  alternative?: WireField[];
}

/** Data tag to length tag. */
export type LengthTags = ReadonlyMap<number, number>;

const TAG = /\d{1,9}=/y;
const CHECKSUM = /10=[\w*?#]{0,8}?(?=8=FIX|[^\w*?#]|$)/y;
const LINE_END = /[\r\n]/;
const CONTINUATION_BYTES = /[\x80-\xbf]/g;
const CUT_SHORT = "The message is cut short: it ends before its CheckSum(10).";
/** A data field or a text can quote a message, and its trailer with it. */
const MAX_QUOTED_TRAILERS = 4;

function matchEnd(pattern: RegExp, text: string, at: number): number {
  pattern.lastIndex = at;
  return pattern.test(text) ? pattern.lastIndex : -1;
}

function sumOf(text: string): number {
  let sum = 0;
  for (let at = 0; at < text.length; at++) sum += text.charCodeAt(at);
  return sum;
}

const FIELD_OVERHEAD = sumOf(`=${SOH}`);
const weightOf = ({ tag, value }: WireField) => sumOf(String(tag)) + sumOf(value) + FIELD_OVERHEAD;
const checksumOf = (fields: WireField[]) => fields.reduce((sum, field) => sum + weightOf(field), 0) % 256;

/** Trying a wrong length takes as long as the length, so a message gets only so many. */
const MAX_WRONG_LENGTHS = 8;

class Splitter {
  private wrongLengths = 0;

  constructor(
    private readonly text: string,
    private readonly separator: string,
    private readonly lengthTags: LengthTags,
  ) {}

  /** Whether it was `length` long on the wire: as bytes, or as characters that the logger has turned into UTF-8. */
  private measures(piece: string, length: number): "bytes" | "characters" | undefined {
    if (piece.length === length && this.separator.length === 1) return "bytes";
    const wire = piece.replaceAll(this.separator, SOH);
    if (wire.length === length) return "bytes";
    return wire.replace(CONTINUATION_BYTES, "").length === length ? "characters" : undefined;
  }

  /** Where BodyLength(9) puts the trailer, if one is there. */
  declaredEnd(): { at: number; unit: "bytes" | "characters" } | undefined {
    const { text, separator } = this;
    const start = text.indexOf(separator) + separator.length;
    const end = text.indexOf(separator, start);
    const length = Number(/^9=(\d+)$/.exec(text.slice(start, end))?.[1]);
    const body = end + separator.length;
    for (let tries = 0, from = end; length && tries <= MAX_QUOTED_TRAILERS; tries++) {
      from = text.indexOf(`${separator}10=`, from + 1);
      if (from < 0) break;
      const at = from + separator.length;
      const unit = this.measures(text.slice(body, at), length);
      if (unit) return { at, unit };
    }
    return undefined;
  }

  private dataEnd(start: number, length: number): number {
    const { text, separator } = this;
    if (text.startsWith(MASK + separator, start) || this.wrongLengths >= MAX_WRONG_LENGTHS) return -1;
    const endsField = (at: number) => text.startsWith(separator, at) && matchEnd(TAG, text, at + separator.length) > 0;
    for (const skipsContinuations of [false, true]) {
      let at = start;
      for (let left = length; left > 0 && at < text.length; left--) {
        at += text.startsWith(separator, at) ? separator.length : 1;
        while (skipsContinuations && text.charCodeAt(at) >> 6 === 2) at++;
      }
      if (endsField(at)) return at;
    }
    if (endsField(start + length)) return start + length;
    this.wrongLengths++;
    return -1;
  }

  /** A visible separator that no tag follows is part of the value. */
  private valueEnd(start: number): number {
    const { text, separator } = this;
    let end = text.indexOf(separator, start);
    while (separator !== SOH && end >= 0 && matchEnd(TAG, text, end + separator.length) < 0) {
      end = text.indexOf(separator, end + 1);
    }
    return end;
  }

  /** The fields before the trailer, which is at `trailer` or else the first that comes; or why there are none. */
  split(trailer?: number): { fields: WireField[]; trailer: number } | string {
    const { text, separator } = this;
    const fields: WireField[] = [];
    let at = 0;
    while (trailer === undefined ? !text.startsWith("10=", at) : at < trailer) {
      const start = matchEnd(TAG, text, at);
      const previous = fields.at(-1);
      if (start < 0) {
        const isAtEnd = at >= text.length || LINE_END.test(text.charAt(at));
        return isAtEnd ? CUT_SHORT : `What follows tag ${previous?.tag} does not start with a tag number and "=".`;
      }
      const tag = Number(text.slice(at, start - 1));
      const length = previous && previous.tag === this.lengthTags.get(tag) ? Number(previous.value) : 0;
      const dataEnd = length > 0 ? this.dataEnd(start, length) : -1;
      const end = dataEnd < 0 ? this.valueEnd(start) : dataEnd;
      if (end < 0) return CUT_SHORT;
      if (end > MAX_MESSAGE_BYTES) return "The message is longer than 1,000,000 bytes.";
      const value = text.slice(start, end);
      // Only BodyLength can tell a value of several lines from a line that breaks off.
      const runsOn = (dataEnd < 0 && LINE_END.test(value)) || (tag === Tag.BodyLength && fields.length > 1);
      if (trailer === undefined && runsOn) return CUT_SHORT;
      fields.push({ tag, value });
      at = end + separator.length;
    }
    return trailer === undefined || at === trailer ? { fields, trailer: at } : CUT_SHORT;
  }
}

/** The fields with the next few as part of Text(58), if that gives the checksum. */
function withLongerText(fields: WireField[], separator: string, checksum: number): WireField[] | undefined {
  const at = fields.findIndex(({ tag }) => tag === Tag.Text);
  if (at < 0 || separator === SOH) return undefined;
  for (let end = at + 2, sum = checksumOf(fields); end <= fields.length; end++) {
    sum = (sum + sumOf(separator) - 1) % 256;
    if (sum !== checksum) continue;
    const pieces = fields.slice(at, end).map(({ tag, value }, index) => (index ? `${tag}=${value}` : value));
    return fields.toSpliced(at, end - at, { tag: Tag.Text, value: pieces.join(separator) });
  }
  return undefined;
}

/** A logger that replaces SOH does so in data fields too. A bar may be the data's own: the checksum tells. */
function restoreData(fields: WireField[], separator: string, lengthTags: LengthTags, checksum: number): WireField[] {
  const holdsOne = ({ tag, value }: WireField) => lengthTags.has(tag) && value.includes(separator);
  if (separator === SOH || !fields.some(holdsOne) || checksumOf(fields) === checksum) return fields;
  const restored = fields.map((field) =>
    holdsOne(field) ? { tag: field.tag, value: field.value.replaceAll(separator, SOH) } : field,
  );
  return separator.length > 1 || checksumOf(restored) === checksum ? restored : fields;
}

const quotesMessage = (fields: WireField[]) =>
  fields.some(({ tag }, at) => at > 1 && (tag === Tag.BodyLength || tag === Tag.CheckSum));

/** The message at the start of the text, or why it cannot be read. */
export function readFrame(text: string, separator: string, lengthTags: LengthTags): Frame | string {
  const splitter = new Splitter(text, separator, lengthTags);
  const frameOf = (declared?: { at: number; unit: string }): Frame | string => {
    const split = splitter.split(declared?.at);
    if (typeof split === "string") return split;
    const end = Math.max(matchEnd(CHECKSUM, text, split.trailer), split.trailer + "10=".length);
    const checksum = Number.parseInt(text.slice(split.trailer + "10=".length, end), 10);
    const fields = restoreData(split.fields, separator, lengthTags, checksum);
    const length = text.startsWith(separator, end) ? end + separator.length : end;
    const whole = text.slice(0, end);
    const isTranscoded =
      declared?.unit !== "bytes" && OUTSIDE_ASCII.test(whole) && decodeBytes(whole, "utf-8") !== undefined;
    const isEdited = !declared || (!isTranscoded && checksumOf(fields) !== checksum);
    const alternative = declared && isEdited ? withLongerText(fields, separator, checksum) : undefined;
    if (!quotesMessage(fields)) return { fields, length, isEdited, isTranscoded, alternative };
    if (!alternative || quotesMessage(alternative)) return CUT_SHORT;
    return { fields: alternative, length, isEdited: false, isTranscoded };
  };
  const declared = splitter.declaredEnd();
  const frame = declared && frameOf(declared);
  return typeof frame === "object" ? frame : frameOf();
}
