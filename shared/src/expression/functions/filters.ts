import { ValueFilter } from "../../compare/index.ts";
import {
  ANY_VALUE,
  type BigDecimal,
  EXCLUDED_FIELD,
  EXISTS,
  FAILED,
  type Judgement,
  NO_VALUE,
  PASSED,
  quoteValue,
  toDecimal,
  toText,
  type Value,
  ValueError,
} from "../../message/index.ts";
import { javaText } from "../java-text.ts";
import { KnownBugFilter } from "../known-bug-filter.ts";
import { regexFilter } from "../regex/index.ts";
import { functionGroup } from "./declaration.ts";

const filter = functionGroup("Filters");
const knownBug = functionGroup("Known bugs");

class WithinFilter extends ValueFilter {
  constructor(
    private readonly centre: BigDecimal,
    private readonly precision: BigDecimal,
  ) {
    super(centre);
  }

  judge(actual: Value | undefined): Judgement {
    const distance = toDecimal(actual ?? null)
      ?.subtract(this.centre)
      .abs();
    return distance && distance.compareTo(this.precision) <= 0 ? PASSED : FAILED;
  }

  override describe(): string {
    return `${toText(this.centre)} ± ${toText(this.precision)}`;
  }
}

function decimalOf(value: Value): BigDecimal {
  const decimal = toDecimal(value);
  if (!decimal) throw new ValueError(`${quoteValue(value)} is not a number.`);
  return decimal;
}

export const FILTER_FUNCTIONS = [
  filter("Any", {
    description: "Passes when the field is present and not null, as `*` does.",
    example: ["#{Any()}", "*"],
    forms: { "": () => ANY_VALUE },
  }),
  filter("Empty", {
    description: "Passes when the field is absent or null, as `#` does.",
    example: ["#{Empty()}", "#"],
    forms: { "": () => NO_VALUE },
  }),
  filter("Existence", {
    description: "Passes when the field is present, even if it is null.",
    example: ["#{Existence()}", "Existence()"],
    forms: { "": () => EXISTS },
  }),
  filter("Regex", {
    description: "Passes when all of the field's text matches a Java regular expression.",
    example: ['#{Regex("ORD-" + "[0-9]+")}', "Regexp[ORD-[0-9]+]"],
    forms: { "pattern: Object": (pattern) => regexFilter(javaText(pattern)) },
  }),
  filter("Precision", {
    description: "Passes when the field is within `precision` of `value`, whatever the run's comparison precision.",
    example: ["#{Precision(10.25, 0.01)}", "10.25 ± 0.01"],
    forms: {
      "value: Object, precision: Object": (value, precision) => {
        if (decimalOf(precision).signum() < 0) throw new ValueError("The precision cannot be negative.");
        return new WithinFilter(decimalOf(value), decimalOf(precision));
      },
    },
  }),
  functionGroup("FIX")("ExcludeField", {
    description: "Makes `sendDirty` leave the field out, even one that it would fill in.",
    example: ["#{ExcludeField()}", "(excluded)"],
    forms: { "": () => EXCLUDED_FIELD },
  }),
  knownBug("Expected", {
    description:
      "The correct value or filter. Follow it with `.Bug(subject, value, category...)`, `.BugEmpty`, `.BugAny` or " +
      "`.BugExistence(subject, category...)` for each wrong value that is known, and with `.Actual(value)` to judge " +
      "something other than the field.",
    example: ['#{Expected(10).Bug("rounding", 9, "Gateway")}', "10, or 9 (known bug: rounding)"],
    forms: { "value: Object": (value) => KnownBugFilter.expecting(value) },
  }),
  knownBug("ExpectedEmpty", {
    description: "Like `Expected`, where the field should be absent or null.",
    example: ['#{ExpectedEmpty().BugAny("stray text")}', "#, or * (known bug: stray text)"],
    forms: { "": () => KnownBugFilter.expecting(NO_VALUE) },
  }),
  knownBug("ExpectedAny", {
    description: "Like `Expected`, where the field should have some value.",
    example: ['#{ExpectedAny().BugEmpty("no text")}', "*, or # (known bug: no text)"],
    forms: { "": () => KnownBugFilter.expecting(ANY_VALUE) },
  }),
  knownBug("ExpectedExistence", {
    description: "Like `Expected`, where the field should be present, even if null.",
    example: ['#{ExpectedExistence().BugEmpty("dropped")}', "Existence(), or # (known bug: dropped)"],
    forms: { "": () => KnownBugFilter.expecting(EXISTS) },
  }),
  knownBug("ExpectedList", {
    description:
      "Like `Expected`, for a group or collection. The list of the same length as the field is chosen, and its " +
      "entries are then compared, so the lists must differ in length.",
    example: ['#{ExpectedList([1, 2]).Bug("lost leg", [1])}', "a list of 2, or a list of 1 (known bug: lost leg)"],
    forms: { "entries: List": (entries) => KnownBugFilter.expecting(entries, true) },
  }),
  knownBug("ExpectedEmptyList", {
    description: "Like `ExpectedList`, where there should be no entries.",
    example: ['#{ExpectedEmptyList().Bug("stray leg", [1])}', "#, or a list of 1 (known bug: stray leg)"],
    forms: { "": () => KnownBugFilter.expecting(NO_VALUE, true) },
  }),
  knownBug("ExpectedAnyList", {
    description: "Like `ExpectedList`, where there should be some entries.",
    example: ['#{ExpectedAnyList().BugEmpty("no legs")}', "*, or # (known bug: no legs)"],
    forms: { "": () => KnownBugFilter.expecting(ANY_VALUE, true) },
  }),
  knownBug("ExpectedExistenceList", {
    description: "Like `ExpectedList`, where the field should be present, even if null.",
    example: ['#{ExpectedExistenceList().BugEmpty("dropped")}', "Existence(), or # (known bug: dropped)"],
    forms: { "": () => KnownBugFilter.expecting(EXISTS, true) },
  }),
];
