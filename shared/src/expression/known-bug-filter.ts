import { compareMessages, decided } from "../compare/index.ts";
import {
  ANY_VALUE,
  EXACTLY,
  FAILED,
  Filter,
  type Judgement,
  type KnownBug,
  looseEquals,
  Message,
  NO_VALUE,
  PASSED,
  quoteValue,
  SCALAR_TYPES,
  strictEquals,
  type Tolerance,
  toText,
  tryConvertTo,
  typeNameOf,
  type Value,
  ValueError,
} from "../message/index.ts";
import { messageOf } from "../problems/index.ts";

interface Variant {
  value: Value;
  bug: KnownBug;
}

const scalarTypeOf = (value: Value) => SCALAR_TYPES.find((type) => type === typeNameOf(value));
const show = (value: Value) =>
  value instanceof Filter ? value.describe() : Array.isArray(value) ? quoteValue(value) : toText(value);

/** Converts `wanted` to the type of the actual value, and compares without tolerance. Throws if a filter gives no answer. */
export function isExactly(actual: Value | undefined, wanted: Value, tolerance: Tolerance): boolean {
  if (wanted instanceof Filter) return decided(wanted.judge(actual, tolerance)).status === "PASSED";
  if (actual === undefined || actual === null) return wanted === null;
  if (wanted instanceof Message) {
    const options = { tolerance, failUnexpected: "N" } as const;
    return actual instanceof Message && decided(compareMessages(actual, wanted, options)).status === "PASSED";
  }
  if (Array.isArray(wanted)) {
    if (!Array.isArray(actual) || actual.length !== wanted.length) return false;
    return wanted.every((item, index) => isExactly(actual[index], item, tolerance));
  }
  const type = scalarTypeOf(actual);
  return strictEquals(actual, type ? (tryConvertTo(wanted, type) ?? null) : wanted);
}

/** `Expected(..)` with its bugs. Each method gives a new one, since a static may hold it for many rows. */
export class KnownBugFilter extends Filter {
  override readonly knownBugs: readonly KnownBug[];

  private constructor(
    private readonly expected: Value,
    /** For groups: a list stands for any list of its length, and the comparer goes on to its entries. */
    readonly byLength: boolean,
    private readonly variants: readonly Variant[],
    private readonly substitute: Value | undefined,
  ) {
    super();
    this.knownBugs = variants.map(({ bug }) => bug);
  }

  static expecting(value: Value, byLength = false): KnownBugFilter {
    return new KnownBugFilter(checked(value, byLength), byLength, [], undefined);
  }

  withBug(subject: string, given: Value, categories: string[]): KnownBugFilter {
    const { expected, byLength, variants, substitute } = this;
    const value = checked(given, byLength);
    if (!subject.trim()) throw new ValueError("A known bug needs a subject.");
    if (value === ANY_VALUE && expected !== NO_VALUE) {
      throw new ValueError("Any value can be a bug only where none is expected.");
    }
    if (byLength && Array.isArray(value)) {
      const rivals = [expected, ...variants.map((variant) => variant.value)].filter((other) =>
        this.fits(value, other, EXACTLY),
      );
      if (rivals.some((other) => Array.isArray(other) && (other === expected || !looseEquals(other, value, EXACTLY)))) {
        throw new ValueError(`Two lists have the length ${value.length}, and only their lengths tell them apart.`);
      }
    } else if (looseEquals(value, expected, EXACTLY)) {
      throw new ValueError(`The bug's value, ${show(value)}, is the expected one.`);
    }
    return new KnownBugFilter(expected, byLength, [...variants, { value, bug: { subject, categories } }], substitute);
  }

  /** Judges `value` in place of the field. */
  withActual(value: Value): KnownBugFilter {
    if (this.byLength) throw new ValueError("A list of entries is compared with the field itself.");
    return new KnownBugFilter(this.expected, false, this.variants, value);
  }

  private fits(actual: Value | undefined, wanted: Value, tolerance: Tolerance): boolean {
    if (!this.byLength) return isExactly(actual, wanted, tolerance);
    const length = Array.isArray(actual) ? actual.length : actual === undefined || actual === null ? 0 : -1;
    if (Array.isArray(wanted)) return wanted.length === length;
    return isExactly(length === 0 && actual !== undefined ? null : actual, wanted, tolerance);
  }

  /** None for the expected value, and undefined for an unknown one. A plain value outranks a condition that admits it. */
  private variantsShown(field: Value | undefined, tolerance: Tolerance): Variant[] | undefined {
    const actual = this.substitute === undefined ? field : this.substitute;
    const isExpected = this.fits(actual, this.expected, tolerance);
    if (isExpected && !(this.expected instanceof Filter)) return [];
    const shown = this.variants.filter(({ value }) => this.fits(actual, value, tolerance));
    const plain = shown.filter(({ value }) => !(value instanceof Filter));
    if (plain.length || isExpected) return plain;
    return shown.length ? shown : undefined;
  }

  judge(actual: Value | undefined, tolerance: Tolerance): Judgement {
    let shown: Variant[] | undefined;
    try {
      shown = this.variantsShown(actual, tolerance);
    } catch (error) {
      return { status: "FAILED", hint: messageOf(error), undecided: true };
    }
    if (shown?.length) return { status: "CONDITIONALLY_PASSED", reproduced: shown.map(({ bug }) => bug) };
    if (shown) return PASSED;
    return this.substitute === undefined ? FAILED : { status: "FAILED", hint: `Actual gave ${show(this.substitute)}` };
  }

  override entriesFor(actual: Value | undefined): Value[] | undefined {
    const entries = this.byLength && (this.variantsShown(actual, EXACTLY)?.[0]?.value ?? this.expected);
    return Array.isArray(entries) ? entries : undefined;
  }

  describe(): string {
    const bugs = this.variants.map(({ value, bug }) => `, or ${show(value)} (known bug: ${bug.subject})`);
    const subject = this.substitute === undefined ? "" : `Judging ${show(this.substitute)} in its place: `;
    return subject + show(this.expected) + bugs.join("");
  }
}

function checked(value: Value, byLength: boolean): Value {
  if (value instanceof KnownBugFilter) throw new ValueError("One Expected(..) cannot stand inside another.");
  if (byLength && value !== null && !Array.isArray(value) && !(value instanceof Filter)) {
    throw new ValueError(`A list is needed, not ${quoteValue(value)}.`);
  }
  return value ?? NO_VALUE;
}
