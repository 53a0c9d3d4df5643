import { toText } from "../../message/index.ts";
import { FIX_TYPES, FIX_VERSION_IN_NAME } from "../fix-types.ts";
import type { Dictionary, FieldDefinition, MessageDefinition } from "../model.ts";
import { type Finding, findingOn, type Subject } from "./finding.ts";

const REQUIRED_MESSAGES = "Heartbeat TestRequest Logon Logout Reject ResendRequest SequenceReset header trailer".split(
  " ",
);
const ENTITY_TYPES: unknown[] = ["Message", "Header", "Trailer", "Component", "Group"];
const HEADER_START = ["BeginString", "BodyLength", "MsgType"];
const REQUIRED_MEMBERS: Record<string, string[]> = {
  Message: ["header", "trailer"],
  Header: [...HEADER_START, "SenderCompID", "TargetCompID", "MsgSeqNum"],
  Trailer: ["CheckSum"],
};
const [SIGNATURE, SIGNATURE_LENGTH] = [89, 93];

const tagOf = ({ attributes }: FieldDefinition | MessageDefinition) => attributes.get("tag");
const fixTypeOf = ({ attributes }: FieldDefinition | MessageDefinition) => attributes.get("fixtype");

function* checkField(subject: Subject, field: FieldDefinition, namesByTag: Map<unknown, string>): Generator<Finding> {
  const [tag, fixType] = [tagOf(field), fixTypeOf(field)];
  if (typeof tag !== "number") yield findingOn(subject, "ERR_ATTRIBUTES", 'It needs an Integer attribute "tag".');
  else if (!namesByTag.has(tag)) namesByTag.set(tag, field.name);
  else if (namesByTag.get(tag) !== field.name) {
    yield findingOn(subject, "ERR_DUPLICATE_NAME", `The tag ${tag} also belongs to ${namesByTag.get(tag)}.`);
  }
  const suitable = typeof fixType === "string" ? FIX_TYPES.get(fixType.toUpperCase()) : undefined;
  if (!suitable) {
    const cause = fixType ? `"${toText(fixType)}" is not a FIX type.` : 'It needs an attribute "fixtype".';
    yield findingOn(subject, "ERR_ATTRIBUTES", cause);
  } else if (field.type && !suitable.includes(field.type)) {
    yield findingOn(
      subject,
      "ERR_FIELD_TYPE",
      `A ${fixType} field must be ${suitable.join(" or ")}, not ${field.type}.`,
    );
  }
}

/** The length's tag is one less, but for Signature and in the extension packs, where it stands just before. */
function* checkDataFields(message: MessageDefinition): Generator<Finding> {
  const fields = [...message.fields.values()];
  const lengths = fields.filter((field) => fixTypeOf(field) === "LENGTH" || fixTypeOf(field) === "INT");
  const lengthTags = new Set(lengths.map(tagOf));
  for (const [index, field] of fields.entries()) {
    const [tag, before] = [tagOf(field), fields[index - 1]];
    if (fixTypeOf(field) !== "DATA" || typeof tag !== "number") continue;
    const lengthTag = tag === SIGNATURE ? SIGNATURE_LENGTH : tag - 1;
    if (lengthTags.has(lengthTag) || (before && fixTypeOf(before) === "LENGTH")) continue;
    const cause = `A DATA field needs its length, tag ${lengthTag}, as a LENGTH or INT field of the same message.`;
    yield findingOn({ message, field }, "ERR_REQUIRED_FIELD", cause);
  }
}

/** A tag that can stand in two places of one message cannot be told apart on the wire. */
function* checkRepeatedMembers(message: MessageDefinition): Generator<Finding> {
  const owners = new Map<string, string>();
  const parts = new Set([message]);
  for (const part of parts) {
    for (const field of part.fields.values()) {
      // A component is not on the wire, and may share its name with a field, as SecurityXML does.
      const key = field.message && !field.isCollection ? `component ${field.name}` : field.name;
      const owner = owners.get(key);
      if (owner !== undefined && (!field.message || field.isCollection || parts.has(field.message))) {
        yield findingOn({ message }, "ERR_DUPLICATE_NAME", `${field.name} is in both ${owner} and ${part.name}.`);
      }
      owners.set(key, part.name);
      if (field.message) parts.add(field.message);
    }
  }
}

function* checkIdentity(message: MessageDefinition, namesByType: Map<string, string>): Generator<Finding> {
  const fault = (text: string) => findingOn({ message }, "ERR_ATTRIBUTES", text);
  const type = message.attributes.get("MessageType");
  if (typeof type !== "string" || !type) yield fault('It needs a String attribute "MessageType".');
  else if (namesByType.has(type)) yield fault(`The MessageType "${type}" also belongs to ${namesByType.get(type)}.`);
  else namesByType.set(type, message.name);
  if (typeof message.attributes.get("IsAdmin") !== "boolean") yield fault('It needs a Boolean attribute "IsAdmin".');
}

function* checkStructure(message: MessageDefinition, topLevelTags: Set<unknown>): Generator<Finding> {
  const fault = (text: string) => findingOn({ message }, "ERR_ATTRIBUTES", text);
  const entity = message.attributes.get("entity_type");
  if (!ENTITY_TYPES.includes(entity))
    return yield fault(`Its "entity_type" must be one of ${ENTITY_TYPES.join(", ")}.`);
  for (const name of REQUIRED_MEMBERS[String(entity)] ?? []) {
    if (!message.fields.has(name)) yield findingOn({ message }, "ERR_REQUIRED_FIELD", `It needs the field ${name}.`);
  }
  if (entity === "Header" && [...message.fields.keys()].slice(0, 3).join() !== HEADER_START.join()) {
    yield findingOn({ message }, "ERR_REQUIRED_FIELD", `It must start with ${HEADER_START.join(", ")}.`);
  }
  if (entity !== "Group") return;
  const tag = tagOf(message);
  if (!fixTypeOf(message)) yield fault('A group needs an attribute "fixtype".');
  if (typeof tag !== "number") yield fault('A group needs an Integer attribute "tag", that of its counter.');
  else if (!topLevelTags.has(tag)) yield fault(`No top-level field has the tag of its counter, ${tag}.`);
}

function* checkMessageTypes(dictionary: Dictionary, namesByType: Map<string, string>): Generator<Finding> {
  const field = dictionary.fields.get("MsgType");
  if (!field) return yield findingOn({}, "ERR_REQUIRED_FIELD", "The dictionary needs the field MsgType.");
  const listed = new Set(Array.from(field.values.values(), toText));
  for (const [type, name] of namesByType) {
    if (!listed.has(type))
      yield findingOn({ field }, "ERR_VALUES", `It lacks the value "${type}", the type of ${name}.`);
  }
  for (const type of listed) {
    if (!namesByType.has(type)) yield findingOn({ field }, "ERR_VALUES", `No message has the type "${type}".`);
  }
}

/** What a FIX service needs of its dictionary. */
export function* validateFix(dictionary: Dictionary): Generator<Finding> {
  if (!FIX_VERSION_IN_NAME.test(dictionary.name)) {
    yield findingOn(
      {},
      "ERR_NAME",
      `The name "${dictionary.name}" must hold a version: FIX_4_0 to FIX_4_4, or FIX_5_0.`,
    );
  }
  for (const name of REQUIRED_MESSAGES) {
    if (!dictionary.messages.has(name))
      yield findingOn({}, "ERR_REQUIRED_FIELD", `The dictionary needs the message ${name}.`);
  }
  const namesByTag = new Map<unknown, string>();
  for (const field of dictionary.fields.values()) yield* checkField({ field }, field, namesByTag);
  const topLevelTags = new Set(namesByTag.keys());

  const namesByType = new Map<string, string>();
  const messages = new Set(dictionary.messages.values());
  for (const message of messages) {
    yield* checkStructure(message, topLevelTags);
    yield* checkDataFields(message);
    for (const field of message.fields.values()) {
      if (field.message) messages.add(field.message);
      else yield* checkField({ message, field }, field, namesByTag);
    }
    if (message.attributes.get("entity_type") !== "Message") continue;
    yield* checkIdentity(message, namesByType);
    yield* checkRepeatedMembers(message);
  }
  yield* checkMessageTypes(dictionary, namesByType);
}
