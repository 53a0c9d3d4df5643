import {
  type Field,
  type FieldType,
  fits,
  INTEGER_RANGES,
  isInteger,
  type Primitive,
} from "@tarpon/shared/dictionary/fast";
import { FastError } from "./wire.ts";

interface Entry {
  type: FieldType;
  /** `null` after the field was absent. */
  value: Primitive | null;
}

export const TEMPLATE_ID: Field = {
  kind: "field",
  name: "templateId",
  type: "uInt32",
  optional: false,
  operator: "copy",
  entry: "\0template",
};

/** The previous values of one direction of a stream, and what the operators make of them. */
export class Context {
  private entries = new Map<string, Entry>();
  /** The sender may hold values that we never saw. */
  private isBehind = false;
  private undoing: (() => unknown)[] = [];

  copy(): Context {
    return Object.assign(new Context(), { entries: new Map(this.entries), isBehind: this.isBehind });
  }

  /** What follows can be taken back by `undo`. */
  begin(): void {
    this.undoing = [];
  }

  undo(): void {
    for (const step of this.undoing.splice(0).reverse()) step();
  }

  reset(): void {
    this.forget(false);
  }

  /** After a message that was lost or unreadable: a value that leans on an earlier one would be a guess. */
  fallBehind(): void {
    this.forget(true);
  }

  remember({ entry, type }: Field, value: Primitive | null): void {
    const { entries } = this;
    const before = entries.get(entry);
    this.undoing.push(() => (before ? entries.set(entry, before) : entries.delete(entry)));
    entries.set(entry, { type, value });
  }

  /** What a clear presence bit stands for; `undefined` when it can stand for nothing. */
  implied(field: Field): Primitive | null | undefined {
    const { operator, type, optional, initial } = field;
    const previous = operator === "default" ? undefined : this.previous(field);
    const value = previous === undefined ? (initial ?? null) : previous;
    if (value === null) return optional ? null : undefined;
    if (operator !== "increment" || typeof previous !== "bigint" || !isInteger(type)) return value;
    return fits(previous + 1n, type) ? previous + 1n : INTEGER_RANGES[type][0];
  }

  /** What a delta or a tail is applied to. */
  base(field: Field): Primitive {
    const { operator, type, initial } = field;
    const previous = this.previous(field);
    if (previous === null && operator === "delta") throw new FastError("It is a difference from an absent value.");
    return previous ?? initial ?? (isInteger(type) ? 0n : type === "decimal" ? { exponent: 0, mantissa: 0n } : "");
  }

  private previous({ entry, type }: Field): Primitive | null | undefined {
    const found = this.entries.get(entry);
    if (!found && this.isBehind) throw new FastError("It depends on an earlier message, which was lost or unreadable.");
    if (found && found.type !== type)
      throw new FastError(`It shares its previous value with a field of ${found.type}.`);
    return found?.value;
  }

  private forget(isBehind: boolean): void {
    const before = { entries: this.entries, isBehind: this.isBehind };
    this.undoing.push(() => Object.assign(this, before));
    this.entries = new Map();
    this.isBehind = isBehind;
  }
}
