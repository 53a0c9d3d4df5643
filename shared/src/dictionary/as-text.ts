import { type Scalar, toText } from "../message/index.ts";
import type { Attributes, Dictionary, FieldDefinition, MessageDefinition } from "./model.ts";

const textOf = (value: Scalar | null) => (value === null ? "" : toText(value));

/** A copy with every value as its text. It can be passed from a worker, which dates and decimals cannot. */
export function asText(dictionary: Dictionary): Dictionary {
  const maps = new Map<Attributes, Attributes>();
  const messages = new Map<MessageDefinition, MessageDefinition>();
  const entriesOf = <From, To>(map: ReadonlyMap<string, From>, convert: (value: From) => To) =>
    new Map(Array.from(map, ([name, value]) => [name, convert(value)]));

  /** Fields share what they inherit, and so do their copies. */
  function texts(map: Attributes): Attributes {
    const copy = maps.get(map) ?? entriesOf(map, textOf);
    maps.set(map, copy);
    return copy;
  }

  function message(original: MessageDefinition): MessageDefinition {
    const copy = messages.get(original) ?? { ...original, attributes: texts(original.attributes) };
    messages.set(original, copy);
    return copy;
  }

  const field = (original: FieldDefinition): FieldDefinition => ({
    ...original,
    message: original.message && message(original.message),
    defaultValue: original.defaultValue === undefined ? undefined : toText(original.defaultValue),
    attributes: texts(original.attributes),
    values: texts(original.values),
  });

  const topLevel = { fields: entriesOf(dictionary.fields, field), messages: entriesOf(dictionary.messages, message) };
  // Fields come last, since containment may be cyclic. The loop takes in the embedded messages that it meets.
  for (const [original, copy] of messages) copy.fields = entriesOf(original.fields, field);
  return { ...dictionary, ...topLevel, attributes: texts(dictionary.attributes) };
}
