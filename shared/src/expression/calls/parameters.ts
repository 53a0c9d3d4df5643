import type { MathContext, RoundingMode } from "bigdecimal.js";
import {
  type BigDecimal,
  Char,
  isNumber,
  isTemporal,
  LocalDate,
  LocalDateTime,
  LocalTime,
  Message,
  Opaque,
  type ScalarType,
  toDecimal,
  tryConvertTo,
  type Value,
} from "../../message/index.ts";
import type { DatePattern, Zone, Zoned } from "../dates/model.ts";
import type { Unit } from "../dates/units.ts";
import { javaText } from "../java-text.ts";
import { KnownBugFilter } from "../known-bug-filter.ts";
import { decimalValue, doubleValue, intValue, type JavaNumber, longValue, RANK, rankOf } from "../numbers.ts";

/** The Java classes that no field can have, and what stands for each. */
export interface JavaContents {
  ChronoUnit: Unit;
  DateTimeFormatter: DatePattern;
  DayOfWeek: number;
  /** Nanoseconds. */
  Duration: bigint;
  /** In UTC. */
  Instant: LocalDateTime;
  MathContext: MathContext;
  Month: number;
  RoundingMode: RoundingMode;
  ZonedDateTime: Zoned;
  ZoneId: Zone;
}

export class JavaObject<Name extends keyof JavaContents = keyof JavaContents> extends Opaque {
  constructor(
    readonly typeName: Name,
    readonly content: JavaContents[Name],
    private readonly text: string,
  ) {
    super();
  }

  toString(): string {
    return this.text;
  }
}

/** What the body of a function gets for each type that a signature can name. */
export interface ParameterTypes extends JavaContents {
  /** Anything, even null. */
  Object: Value;
  String: string;
  char: string;
  boolean: boolean;
  int: number;
  long: bigint;
  double: number;
  BigDecimal: BigDecimal;
  Number: JavaNumber;
  LocalDate: LocalDate;
  LocalTime: LocalTime;
  LocalDateTime: LocalDateTime;
  Temporal: LocalDate | LocalTime | LocalDateTime;
  List: Value[];
  Map: Message;
  Expected: KnownBugFilter;
}
export type TypeName = keyof ParameterTypes;

export interface ParameterType {
  /** Whether the value has the type's methods. */
  isInstance(value: Value): boolean;
  /** How far the value is from the type: the overload with the lowest sum is called. */
  cost(value: Value): number;
  convert(value: Value): unknown;
}

export const NO_FIT = Number.POSITIVE_INFINITY;
const AS_SUPERTYPE = 8;
const AS_OBJECT = 10;
const WITHOUT_LOSS = 20;
/** Between text and numbers. MVEL does this for Java's methods; Sailfish does not for its functions. */
export const THROUGH_TEXT = 1000;

const same = (value: Value) => value;
const only = (fits: (value: Value) => boolean, cost = 0): ParameterType => ({
  isInstance: fits,
  cost: (value) => (fits(value) ? cost : NO_FIT),
  convert: same,
});

function numeric(type: ScalarType & keyof typeof RANK, read: (value: JavaNumber) => unknown): ParameterType {
  return {
    isInstance: (value) => rankOf(value) === RANK[type],
    cost(value) {
      const rank = rankOf(value);
      if (rank >= 0 && rank <= RANK[type]) return RANK[type] - rank;
      if (rank < 0 && typeof value !== "string") return NO_FIT;
      const fits = type === "Double" ? toDecimal(value) : tryConvertTo(value, type);
      return fits === undefined ? NO_FIT : (rank < 0 ? THROUGH_TEXT : WITHOUT_LOSS) + RANK.BigDecimal - RANK[type];
    },
    convert: (value) => read((isNumber(value) ? value : toDecimal(value)) as JavaNumber),
  };
}

const javaObject = (name: keyof JavaContents): ParameterType => ({
  ...only((value) => value instanceof JavaObject && value.typeName === name),
  convert: (value) => (value as JavaObject).content,
});

export const PARAMETER_TYPES: Record<TypeName, ParameterType> = {
  Object: only(() => true, AS_OBJECT),
  String: {
    isInstance: (value) => typeof value === "string",
    cost(value) {
      if (typeof value === "string") return 0;
      return value instanceof Char ? WITHOUT_LOSS : isNumber(value) ? THROUGH_TEXT : NO_FIT;
    },
    convert: javaText,
  },
  char: {
    isInstance: (value) => value instanceof Char,
    cost: (value) => (value instanceof Char ? 0 : typeof value === "string" && value.length === 1 ? 1 : NO_FIT),
    convert: javaText,
  },
  boolean: only((value) => typeof value === "boolean"),
  int: numeric("Integer", intValue),
  long: numeric("Long", longValue),
  double: numeric("Double", doubleValue),
  BigDecimal: numeric("BigDecimal", decimalValue),
  Number: only(isNumber, AS_SUPERTYPE),
  LocalDate: only((value) => value instanceof LocalDate),
  LocalTime: only((value) => value instanceof LocalTime),
  LocalDateTime: only((value) => value instanceof LocalDateTime),
  Temporal: only(isTemporal, AS_SUPERTYPE),
  List: only(Array.isArray),
  Map: only((value) => value instanceof Message),
  Expected: only((value) => value instanceof KnownBugFilter),
  ChronoUnit: javaObject("ChronoUnit"),
  DateTimeFormatter: javaObject("DateTimeFormatter"),
  DayOfWeek: javaObject("DayOfWeek"),
  Duration: javaObject("Duration"),
  Instant: javaObject("Instant"),
  MathContext: javaObject("MathContext"),
  Month: javaObject("Month"),
  RoundingMode: javaObject("RoundingMode"),
  ZonedDateTime: javaObject("ZonedDateTime"),
  ZoneId: javaObject("ZoneId"),
};
