import { ValueFilter } from "../compare/index.ts";
import { type Dictionary, membersOf } from "../dictionary/index.ts";
import type { Reference, Scope } from "../expression/index.ts";
import { Filter, type MapMessage, Message, type Tolerance, typeNameOf, type Value } from "../message/index.ts";

/** What lasts for a whole run. */
export interface RunScope extends Pick<Scope, "state" | "host"> {
  tolerance: Tolerance;
  statics: Map<string, Value>;
  dictionaries: ReadonlyMap<string, Dictionary>;
}

/** The values that one case's references have at present. */
export class Variables implements Scope {
  readonly tolerance: Tolerance;
  readonly state: Scope["state"];
  readonly host: Scope["host"];
  readonly statics: Map<string, Value>;
  readonly references = new Map<string, Value>();
  /** What each part row was last built as. */
  readonly parts = new Map<object, Message>();

  /** The results of the innermost named include row, while its block runs. */
  results: MapMessage | undefined;

  constructor(private readonly run: RunScope) {
    this.tolerance = run.tolerance;
    this.state = run.state;
    this.host = run.host;
    this.statics = run.statics;
  }

  set(name: string, value: Value): void {
    this.references.set(name, value);
    this.results?.set(name, value);
  }

  /** So that a row which fails on a later pass does not leave its earlier result to be read. */
  unset(name: string): void {
    this.references.delete(name);
    this.results?.fields.delete(name);
  }

  resolve(reference: Reference): Value {
    let value = (reference.sigil === "%" ? this.statics : this.references).get(reference.name);
    if (value === undefined) {
      throw new Error(
        `${reference.text} has no value: the row "${reference.name}" failed, did not run or returned nothing.`,
      );
    }
    for (const step of reference.path) {
      value = typeof step === "number" ? entryOf(value, step, reference) : this.fieldOf(value, step, reference);
    }
    return value;
  }

  private fieldOf(owner: Value, name: string, reference: Reference): Value {
    if (!(owner instanceof Message)) {
      throw new Error(`${reference.text} cannot be read: what should hold "${name}" is ${kindOf(owner)}.`);
    }
    const value = owner.get(name) ?? this.memberOf(owner, name);
    // A map keeps filters as they are, so that `*` can be passed to an included block.
    if (!(value instanceof Filter) || !owner.namespace) return value;
    if (value instanceof ValueFilter) return value.value;
    throw new Error(`${reference.text} is the condition ${value.describe()}, not a value.`);
  }

  private memberOf(owner: Message, name: string): Value {
    const definition = this.run.dictionaries.get(owner.namespace)?.messages.get(owner.name);
    const paths = definition && membersOf(definition).get(name);
    if (!paths) return null;
    if (paths.length > 1)
      throw new Error(`${owner.name} has "${name}" in several components: name the one that you mean.`);
    let value: Value | undefined = owner;
    for (const field of paths[0] ?? []) value = value instanceof Message ? value.get(field.name) : undefined;
    return value ?? null;
  }
}

const kindOf = (value: Value) => (value === null ? "absent" : `a ${typeNameOf(value)}`);

function entryOf(list: Value, index: number, reference: Reference): Value {
  if (!Array.isArray(list))
    throw new Error(`${reference.text} cannot be read: what [${index}] should index is ${kindOf(list)}.`);
  const entry = list[index];
  if (entry === undefined)
    throw new Error(`${reference.text} cannot be read: the list has only ${list.length} entries.`);
  return entry;
}
