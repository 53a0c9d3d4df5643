import type { LocalDate, LocalDateTime, LocalTime } from "@js-joda/core";
import type { BigDecimal } from "bigdecimal.js";
import type { Filter } from "./filter.ts";
import type { Message } from "./message.ts";

/** The types that a dictionary field can have. Matrices can tell them apart, so values keep theirs. */
export const SCALAR_TYPES = [
  "Boolean",
  "Byte",
  "Short",
  "Integer",
  "Long",
  "Float",
  "Double",
  "Character",
  "String",
  "BigDecimal",
  "LocalDate",
  "LocalTime",
  "LocalDateTime",
] as const;
export type ScalarType = (typeof SCALAR_TYPES)[number];

/** A number of a type that JavaScript has no primitive left for: `number` is Integer and `bigint` is Long. */
export class TypedNumber {
  constructor(
    readonly type: "Byte" | "Short" | "Float" | "Double",
    readonly value: number,
  ) {}
}

export class Char {
  private static readonly latin1 = Array.from({ length: 256 }, (_, code) => new Char(String.fromCharCode(code)));

  private constructor(readonly value: string) {}

  /** `text` is one UTF-16 unit. */
  static of(text: string): Char {
    return Char.latin1[text.charCodeAt(0)] ?? new Char(text);
  }
}

/** A value that only the code that made it understands: a checkpoint, a time zone, a rounding mode. */
export abstract class Opaque {
  abstract readonly typeName: string;
  abstract toString(): string;
}

class ExcludedField extends Opaque {
  readonly typeName = "ExcludedField";
  toString = () => "(excluded)";
}

/** What `#{ExcludeField()}` gives: `sendDirty` leaves the field out, even one that it would fill in. */
export const EXCLUDED_FIELD: Opaque = new ExcludedField();

export type Scalar =
  boolean | number | bigint | string | TypedNumber | Char | BigDecimal | LocalDate | LocalTime | LocalDateTime;

/** Anything that a cell or a field can hold. An untyped map is a `Message` with no name. */
export type Value = Scalar | null | Value[] | Message | Filter | Opaque;
