import type { BigDecimal } from "bigdecimal.js";
import {
  FAILED,
  Filter,
  type Judgement,
  looseEquals,
  MapMessage,
  PASSED,
  type Tolerance,
  toText,
  type Value,
} from "../message/index.ts";

export type FailUnexpected = "N" | "Y" | "A";

/** What one filter or part row says about comparing. A part inherits what it leaves unset, but for `keyFields`. */
export interface RowRules {
  failUnexpected?: FailUnexpected;
  keyFields?: ReadonlySet<string>;
  /** `#double_precision`, by field. */
  tolerances?: ReadonlyMap<string, BigDecimal>;
  /** `#system_precision`, by field. */
  steps?: ReadonlyMap<string, BigDecimal>;
  /** Made to hold members that were given as plain columns, so its own absence is no failure. */
  implicit?: boolean;
}

/**
 * A message built from a filter row. Its plain values match by loose equality; those of any other message that is
 * used as an expectation must have the very type of the actual value.
 */
export class FilterMessage extends MapMessage {
  constructor(
    name: string,
    namespace: string,
    readonly rules: RowRules,
    fields?: Map<string, Value>,
  ) {
    super(name, namespace, fields);
  }
}

/** A filter that wraps one expected value, which a reference to its cell reads back. */
export abstract class ValueFilter extends Filter {
  constructor(readonly value: Value) {
    super();
  }

  describe(): string {
    return toText(this.value);
  }
}

/** Loose equality for a whole list, where a bare list would be compared entry by entry. */
export class EqualsFilter extends ValueFilter {
  judge(actual: Value | undefined, tolerance: Tolerance): Judgement {
    return looseEquals(actual ?? null, this.value, tolerance) ? PASSED : FAILED;
  }
}

/** A filter that needs the actual value before it can say which filter, known bugs and all, applies. */
export abstract class DeferredFilter extends Filter {
  abstract resolve(actual: Value | undefined, tolerance: Tolerance): Filter | Judgement;

  judge(actual: Value | undefined, tolerance: Tolerance): Judgement {
    const resolved = this.resolve(actual, tolerance);
    return resolved instanceof Filter ? resolved.judge(actual, tolerance) : resolved;
  }
}
