import type { Outline, OutlineField } from "../contracts/coverage.ts";
import { type Dictionary, type FieldDefinition, isAdminMessage, type MessageDefinition } from "../dictionary/model.ts";
import { toText } from "../message/index.ts";
import { sizesOf } from "./sizes.ts";

export const MAX_DEPTH = 32;
/** Of all messages together, with each component counted wherever it stands. */
export const MAX_OUTLINED_FIELDS = 2_000_000;

/** Its enum lists every message, and only one of those values can ever stand in a given message. */
const TYPE_FIELD = /^(?:MsgType|MessageType)$/;
const OWN_TYPE_ATTRIBUTES = ["MessageType", "AdminMessageType", "templateId"];

class TooDeep extends Error {}

class Outliner {
  readonly structures: Outline["structures"] = [];
  readonly enums: Outline["enums"] = [];
  private readonly heights: number[] = [];
  private readonly done = new Map<MessageDefinition, number>();
  private readonly open = new Set<MessageDefinition>();
  private readonly enumsByText = new Map<string, number>();

  structureOf(message: MessageDefinition): number {
    const known = this.done.get(message);
    if (known !== undefined) return known;
    if (this.open.add(message).size > MAX_DEPTH) throw new TooDeep();
    const fields = [...message.fields.values()].map((field) => this.fieldOf(field));
    this.open.delete(message);
    const height = 1 + fields.reduce((most, { structure = -1 }) => Math.max(most, this.heights[structure] ?? 0), 0);
    if (height > MAX_DEPTH) throw new TooDeep();
    this.heights.push(height);
    this.done.set(message, this.structures.length);
    return this.structures.push(fields) - 1;
  }

  private fieldOf({ name, message, isCollection, attributes, values }: FieldDefinition): OutlineField {
    const field: OutlineField = { name };
    const tag = attributes.get("tag") ?? message?.attributes.get("tag") ?? undefined;
    if (tag !== undefined) field.tag = toText(tag);
    // Where a message contains itself, the field that closes the circle stands for all below it.
    if (message && !this.open.has(message)) {
      field.structure = this.structureOf(message);
      if (!isCollection) field.isComponent = true;
    } else if (values.size && !TYPE_FIELD.test(name)) {
      field.values = this.enumOf(values);
      if (toText(attributes.get("fixtype") ?? "").startsWith("MULTIPLE")) field.isMultiple = true;
    }
    return field;
  }

  private enumOf(values: FieldDefinition["values"]): number {
    const byValue = new Map<string, string>();
    for (const [name, value] of values)
      if (value !== null && !byValue.has(toText(value))) byValue.set(toText(value), name);
    const listed = [...byValue].map(([value, name]) => ({ value, name }));
    const text = JSON.stringify(listed);
    const index = this.enumsByText.get(text) ?? this.enums.push(listed) - 1;
    this.enumsByText.set(text, index);
    return index;
  }
}

function messagesOf({ messages }: Dictionary, outliner: Outliner): Outline["messages"] {
  const contained = new Set<MessageDefinition | undefined>();
  for (const holder of messages.values()) {
    for (const { message } of holder.fields.values()) if (message !== holder) contained.add(message);
  }
  return [...messages.values()]
    .filter(({ attributes }) => (attributes.get("entity_type") ?? "Message") === "Message")
    .map((message) => {
      const isPart = contained.has(message) && !OWN_TYPE_ATTRIBUTES.some((name) => message.attributes.has(name));
      return {
        name: message.name,
        structure: outliner.structureOf(message),
        ...(isAdminMessage(message) && { isAdmin: true }),
        ...(isPart && { isPart }),
      };
    });
}

function build(dictionary: Dictionary): Outline | null {
  const outliner = new Outliner();
  try {
    const messages = messagesOf(dictionary, outliner);
    const outline = { messages, structures: outliner.structures, enums: outliner.enums };
    const sizes = sizesOf(outline);
    const fields = messages.reduce((sum, { structure }) => sum + (sizes[structure]?.members ?? 0), 0);
    return fields > MAX_OUTLINED_FIELDS ? null : outline;
  } catch (error) {
    if (error instanceof TooDeep) return null;
    throw error;
  }
}

const built = new WeakMap<Dictionary, Outline | null>();

/** Null for a dictionary that passes the limits. */
export function outlineOf(dictionary: Dictionary): Outline | null {
  if (!built.has(dictionary)) built.set(dictionary, build(dictionary));
  return built.get(dictionary) ?? null;
}

/** The outline of the dictionary that messages of this namespace belong to. */
export function outlineIn(dictionaries: { find(name: string): Dictionary | undefined }, namespace: string) {
  const dictionary = dictionaries.find(namespace);
  return dictionary ? outlineOf(dictionary) : null;
}
