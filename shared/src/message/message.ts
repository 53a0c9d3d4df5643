import type { Value } from "./values.ts";

/**
 * Named values: a message, a component, a group entry or, with an empty name, an untyped map.
 * A codec may subclass it to keep a compact form and make values on demand.
 */
export abstract class Message {
  abstract readonly name: string;
  /** The name of the dictionary that describes it; empty for a map. */
  abstract readonly namespace: string;

  /** `undefined` when the field is absent; `null` when it is there with no value. */
  abstract get(field: string): Value | undefined;
  abstract entries(): Iterable<[string, Value]>;
}

export interface WrittenCell {
  row: number;
  /** Empty where the row does not set the field. */
  text: string;
  /** It was read as a filter's cell, and not as a map's, which may go anywhere. */
  isFilter: boolean;
}

/** Where in a matrix the fields of a message were written. */
export interface Origin {
  /** The row whose cell, in the column of that name, gave the field. */
  rowOf(field: string): number | undefined;
  /** The cell that a tester could rewrite to change this one expectation, and nothing that is sent or read. */
  cellOf(field: string): WrittenCell | undefined;
}

export class MapMessage extends Message {
  /** Only a message that a row built has one. */
  declare origin?: Origin;

  constructor(
    readonly name = "",
    readonly namespace = "",
    readonly fields = new Map<string, Value>(),
  ) {
    super();
  }

  /** A shallow copy that can be changed. */
  static from(message: Message): MapMessage {
    return new MapMessage(message.name, message.namespace, new Map(message.entries()));
  }

  writtenAt(origin: Origin | undefined): this {
    if (origin) this.origin = origin;
    return this;
  }

  get(field: string): Value | undefined {
    return this.fields.get(field);
  }

  set(field: string, value: Value): this {
    this.fields.set(field, value);
    return this;
  }

  entries(): Iterable<[string, Value]> {
    return this.fields;
  }
}

export const mapOf = (entries: Iterable<[string, Value]>) => new MapMessage("", "", new Map(entries));

export const originOf = (value: Value | undefined) => (value instanceof MapMessage ? value.origin : undefined);
