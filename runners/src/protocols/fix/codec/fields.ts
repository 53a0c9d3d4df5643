import type { FieldDefinition } from "@tarpon/shared/dictionary";
import {
  Big,
  BigDecimal,
  Char,
  convertTo,
  isTemporal,
  LocalDate,
  LocalDateTime,
  LocalTime,
  MAX_DECIMAL_DIGITS,
  type Scalar,
  type ScalarType,
  toText,
  tryParseScalar,
  type Value,
} from "@tarpon/shared/message";
import type { Charset } from "./charset.ts";
import * as times from "./times.ts";

const UNSIGNED = new Set<unknown>(["SEQNUM", "LENGTH", "NUMINGROUP"]);
const DATES = new Set<unknown>(["DATE", "UTCDATE", "UTCDATEONLY", "LOCALMKTDATE"]);
const [MINUS, POINT, ZERO, NINE, YES, NO] = [45, 46, 48, 57, 89, 78];
const NO_NAMES: FieldDefinition["values"] = new Map();

function isDecimal(raw: string, start: number, end: number): boolean {
  let points = 0;
  const first = raw.charCodeAt(start) === MINUS ? start + 1 : start;
  for (let at = first; at < end; at++) {
    const code = raw.charCodeAt(at);
    if (code === POINT) points++;
    else if (code < ZERO || code > NINE) return false;
  }
  return points < 2 && end - first > points && end - start <= MAX_DECIMAL_DIGITS;
}

/** Whether a well-formed number is already spelt as `toText` would spell it. */
function isPlainNumber(text: string): boolean {
  const first = text.charCodeAt(0);
  if (first === ZERO && text.length > 1 && text.charCodeAt(1) !== POINT) return false;
  return first >= ZERO && text.charCodeAt(text.length - 1) !== POINT;
}

/** Any scalar as FIX spells it, whatever field it goes in. */
export function wireText(value: Value, digits: times.FractionDigits): string {
  if (typeof value === "boolean") return value ? "Y" : "N";
  if (value instanceof LocalDateTime) return times.writeTimestamp(value, digits);
  if (value instanceof LocalDate) return times.writeDate(value);
  return value instanceof LocalTime ? times.writeTime(value, digits) : toText(value);
}

/** One tag: how its values look on the wire. */
export class FixField {
  readonly prefix: string;
  readonly type: ScalarType;
  /** An enum's values by name. */
  readonly names: FieldDefinition["values"];
  /** Any bytes will do. */
  readonly isFreeText: boolean;
  private readonly fixType: unknown;
  private readonly isUnsigned: boolean;
  private readonly isDateOnly: boolean;
  private readonly isClosedEnum: boolean;
  private listed?: ReadonlySet<string>;
  /** By character code: 1 for each listed value of one character. */
  private listedCharacters?: Uint8Array;

  /** `lengthTag` is 0 unless it is a data field. */
  constructor(
    readonly tag: number,
    readonly name: string,
    definition: FieldDefinition,
    readonly lengthTag: number,
  ) {
    this.prefix = `${tag}=`;
    this.type = definition.type ?? "Integer";
    this.names = definition.message ? NO_NAMES : definition.values;
    this.fixType = definition.attributes.get("fixtype");
    this.isUnsigned = definition.message !== undefined || UNSIGNED.has(this.fixType);
    this.isDateOnly = DATES.has(this.fixType);
    const isOpen = String(definition.attributes.get("allowOtherValues")) === "true";
    this.isClosedEnum = this.names.size > 0 && !isOpen && this.type !== "Boolean";
    this.isFreeText = this.type === "String" && !lengthTag && !this.isClosedEnum;
  }

  toString(): string {
    return `${this.name}(${this.tag})`;
  }

  /** The range must not be empty. */
  isWellFormed(raw: string, start: number, end: number): boolean {
    switch (this.type) {
      case "String":
        return true;
      case "Character":
        return end - start === 1;
      case "Boolean":
        return end - start === 1 && (raw.charCodeAt(start) === YES || raw.charCodeAt(start) === NO);
      case "BigDecimal":
        return isDecimal(raw, start, end);
      case "Float":
      case "Double":
        return isDecimal(raw, start, end) && tryParseScalar(raw.slice(start, end), this.type) !== undefined;
      case "LocalDateTime":
        return times.isTimestamp(raw, start, end) || (this.isDateOnly && times.isDate(raw, start, end));
      case "LocalDate":
        return times.isDate(raw, start, end);
      case "LocalTime":
        return times.isTime(raw, start, end);
      default: {
        const first = !this.isUnsigned && raw.charCodeAt(start) === MINUS ? start + 1 : start;
        if (times.digitsAt(raw, first, end) < 0) return false;
        if (this.type === "Integer" && end - first < 10) return true;
        return tryParseScalar(raw.slice(start, end), this.type) !== undefined;
      }
    }
  }

  /** Whether a well-formed value is one that the enum lists. */
  isInRange(raw: string, start: number, end: number, charset: Charset): boolean {
    if (!this.isClosedEnum) return true;
    const listed = this.listedValues();
    this.listedCharacters ??= new Uint8Array(128).map((_, code) => Number(listed.has(String.fromCharCode(code))));
    if (end - start === 1 && this.listedCharacters[raw.charCodeAt(start)]) return true;
    const bytes = raw.slice(start, end);
    if (listed.has(bytes)) return true;
    const text = wireText(this.read(bytes, charset), 0);
    return String(this.fixType).startsWith("MULTIPLE")
      ? text.split(" ").every((word) => listed.has(word))
      : listed.has(text);
  }

  private listedValues(): ReadonlySet<string> {
    this.listed ??= new Set(Array.from(this.names.values(), (value) => wireText(value, 0)));
    return this.listed;
  }

  /** A malformed value stays text, so that it can be shown and never equals a typed one. */
  read(bytes: string, charset: Charset): Scalar {
    if (this.type === "String" || !this.isWellFormed(bytes, 0, bytes.length)) {
      const text = charset.decode(bytes);
      return this.lengthTag && text.includes("\ufffd") ? bytes : text;
    }
    switch (this.type) {
      case "Character":
        return Char.of(charset.decode(bytes));
      case "Boolean":
        return bytes === "Y";
      case "Integer":
        return Number(bytes) | 0;
      case "BigDecimal":
        return Big(bytes);
      case "LocalDateTime":
        return bytes.length === 8 ? times.readDate(bytes).atStartOfDay() : times.readTimestamp(bytes);
      case "LocalDate":
        return times.readDate(bytes);
      case "LocalTime":
        return times.readTime(bytes);
      default:
        return tryParseScalar(bytes, this.type) ?? bytes;
    }
  }

  /** The same as `toText(read(bytes))`, mostly without making the value. */
  readPlain(bytes: string, charset: Charset): string {
    const { type } = this;
    if ((type === "String" && !this.lengthTag) || type === "Character") return charset.decode(bytes);
    if ((type === "Integer" || type === "BigDecimal") && isPlainNumber(bytes)) return charset.decode(bytes);
    if (type === "LocalDateTime" && times.isTimestamp(bytes, 0, bytes.length)) return times.timestampAsIso(bytes);
    return toText(this.read(bytes, charset));
  }

  /** The value's text, not yet in the charset. Throws when it does not suit the field's type. */
  write(value: Value, digits: times.FractionDigits): string {
    const { type } = this;
    if (typeof value === "string") {
      const named = this.names.size && !this.listedValues().has(value) ? this.names.get(value) : undefined;
      if (named !== undefined && named !== null) return wireText(named, digits);
      if (type === "String" || (type === "BigDecimal" && isDecimal(value, 0, value.length))) return value;
    } else if (value instanceof Char && type === "Character") return value.value;
    else if (value instanceof BigDecimal && type === "BigDecimal") return toText(value);
    const keepsItsType = type === "String" && (typeof value === "boolean" || isTemporal(value));
    return this.format(keepsItsType ? value : convertTo(value, type), digits);
  }

  /** Spells a value as it is, with no conversion. */
  format(value: Value, digits: times.FractionDigits): string {
    if (this.isDateOnly && value instanceof LocalDateTime) return times.writeDate(value.toLocalDate());
    return wireText(value, this.fixType === "UTCTIMESTAMPSECONDPRECISION" ? 0 : digits);
  }
}
