import {
  ANY_VALUE,
  FAILED,
  type Filter,
  type Judgement,
  NO_VALUE,
  PASSED,
  strictEquals,
  type Tolerance,
  toDecimal,
  typeNameOf,
  type Value,
} from "../message/index.ts";
import { ValueFilter } from "./expectation.ts";

/** Sailfish's older way to write `*` and `#`, which it still honours in raw values. */
function legacyMarker(expected: Value): Filter | undefined {
  if (typeof expected === "string") return expected === "*" ? ANY_VALUE : expected === "#" ? NO_VALUE : undefined;
  const number = toDecimal(expected);
  if (number?.compareTo(-999) === 0) return ANY_VALUE;
  return number?.compareTo(-998) === 0 ? NO_VALUE : undefined;
}

/** For collection elements, `java:` cells, and the fields of a message that was not built as a filter. */
export function judgeRaw(actual: Value | undefined, expected: Value, tolerance: Tolerance): Judgement {
  const marker = legacyMarker(expected);
  if (marker) return marker.judge(actual, tolerance);
  if (actual === undefined || actual === null) return expected === null ? PASSED : FAILED;
  if (strictEquals(actual, expected, tolerance)) return PASSED;
  const [wanted, found] = [typeNameOf(expected), typeNameOf(actual)];
  return wanted === found ? FAILED : { status: "FAILED", hint: `Expected the type ${wanted}, got ${found}` };
}

export class RawFilter extends ValueFilter {
  judge(actual: Value | undefined, tolerance: Tolerance): Judgement {
    return judgeRaw(actual, this.value, tolerance);
  }
}
