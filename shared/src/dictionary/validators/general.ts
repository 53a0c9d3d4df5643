import { toText, tryParseScalar } from "../../message/index.ts";
import type { Attributes, Dictionary, FieldDefinition, MessageDefinition } from "../model.ts";
import { entryOf, sourceOf } from "../resolve.ts";
import type { Constant } from "../source.ts";
import { type Finding, type FindingType, findingOn, type Subject } from "./finding.ts";

const JAVA_KEYWORDS = new Set(
  `_ abstract assert boolean break byte case catch char class const continue default do double else enum extends false
  final finally float for goto if implements import instanceof int interface long native new null package private
  protected public return short static strictfp super switch synchronized this throw throws transient true try void
  volatile while`.split(/\s+/),
);
/** Sailfish adds these two to every enum. */
const RESERVED_VALUES = ["Missed", "Present"];

function* checkName(subject: Subject, type: FindingType, what: string, name: string): Generator<Finding> {
  if (JAVA_KEYWORDS.has(name)) yield findingOn(subject, type, `${what} "${name}" is a reserved word in Java.`);
  else if (!/^[\p{L}_$][\p{L}\p{N}_$]*$/u.test(name)) {
    yield findingOn(subject, type, `${what} "${name}" must be letters, digits and _, and not start with a digit.`);
  }
}

/** Any other text that does not fit its type has already failed to load. */
function* checkBooleans(subject: Subject, type: FindingType, constants: Constant[]): Generator<Finding> {
  for (const { name, text } of constants) {
    if (!text.trim() || tryParseScalar(text.trim(), "Boolean") !== undefined) continue;
    yield findingOn(subject, type, `"${name}" is a Boolean, so it must be Y, N, true or false; not "${text}".`);
  }
}

/** What was written on the definition and along its references, nearest last. */
function written(definition: FieldDefinition | MessageDefinition, kind: "attributes" | "values"): Constant[] {
  const chain: Constant[][] = [];
  for (let entry = entryOf(definition); entry; entry = entry.target) chain.unshift(entry[kind]);
  return chain.flat();
}

function* checkAttributes(subject: Subject, attributes: Attributes, texts: Constant[]): Generator<Finding> {
  for (const name of attributes.keys()) yield* checkName(subject, "ERR_ATTRIBUTES", "The attribute", name);
  const inForce = [...new Map(texts.map((constant) => [constant.name, constant])).values()];
  yield* checkBooleans(
    subject,
    "ERR_ATTRIBUTES",
    inForce.filter(({ type }) => type === "Boolean"),
  );
}

function* checkField(field: FieldDefinition, message?: MessageDefinition): Generator<Finding> {
  const subject = { message, field };
  yield* checkAttributes(subject, field.attributes, written(field, "attributes"));
  if (!field.values.size) return;
  yield* checkName(subject, "ERR_NAME", "The enum's name", field.name);
  for (const name of field.values.keys()) {
    if (RESERVED_VALUES.includes(name)) yield findingOn(subject, "ERR_VALUES", `A value cannot be named "${name}".`);
    yield* checkName(subject, "ERR_VALUES", "The value's name", name);
  }
  if (field.type === "Boolean") yield* checkBooleans(subject, "ERR_VALUES", written(field, "values"));
  const fallback = field.defaultValue === undefined ? undefined : toText(field.defaultValue);
  if (fallback !== undefined && ![...field.values.values()].some((value) => toText(value) === fallback)) {
    yield findingOn(subject, "ERR_DEFAULT_VALUE", `The default "${fallback}" is not one of the values.`);
  }
}

/** Names that Sailfish could not turn into Java, and texts that do not fit. Repeated names fail to load. */
export function* validateGeneral(dictionary: Dictionary): Generator<Finding> {
  yield* checkName({}, "ERR_NAME", "The dictionary's name", dictionary.name);
  yield* checkAttributes({}, dictionary.attributes, sourceOf(dictionary)?.attributes ?? []);
  for (const field of dictionary.fields.values()) yield* checkField(field);
  // The set grows by the embedded messages met on the way.
  const messages = new Set(dictionary.messages.values());
  for (const message of messages) {
    yield* checkName({ message }, "ERR_NAME", "The message's name", message.name);
    yield* checkAttributes({ message }, message.attributes, written(message, "attributes"));
    for (const field of message.fields.values()) {
      yield* checkField(field, message);
      if (field.message) messages.add(field.message);
    }
  }
}
