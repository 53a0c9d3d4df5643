import type { Dictionary, FieldDefinition, MemberPath, MessageDefinition } from "../dictionary/index.ts";
import { STANDARD_DATA } from "../fix/index.ts";

// A dictionary, looked up by tag and by MsgType(35).

const MAX_GROUP_DEPTH = 16;

/** A logged field in its place. */
export interface Field {
  tag: number;
  text: string;
  /** The dictionary's name for the tag, or else its number. */
  name: string;
  /** Absent for a tag that has no place in this message or entry. */
  definition?: FieldDefinition;
  /** The components that it stands in, then the field itself. */
  path: MemberPath;
  /** Of a group's counter. */
  entries?: Field[][];
}

type Slots = Map<number, MemberPath>;

export class Layout {
  /** Data tag to length tag. */
  readonly lengthTags = new Map<number, number>(STANDARD_DATA);
  private readonly names = new Map<number, string>();
  private readonly types = new Map<string, MessageDefinition>();
  private readonly slots = new Map<MessageDefinition, Slots>();

  constructor(readonly dictionary: Dictionary) {
    const { fields, messages } = dictionary;
    for (const field of fields.values()) {
      const tag = this.tagOf(field);
      if (!tag || this.names.has(tag)) continue;
      this.names.set(tag, field.name);
      if (!/^(?:XML)?DATA$/.test(String(field.attributes.get("fixtype")))) continue;
      const length = fields.get(`${field.name}Len`) ?? fields.get(`${field.name}Length`);
      this.lengthTags.set(tag, (length && this.tagOf(length)) || (this.lengthTags.get(tag) ?? tag - 1));
    }
    for (const message of messages.values()) {
      const code = message.attributes.get("MessageType");
      if (code && !this.types.has(String(code))) this.types.set(String(code), message);
    }
  }

  typeOf(code: string): MessageDefinition | undefined {
    return this.types.get(code);
  }

  private tagOf({ name, attributes }: FieldDefinition): number {
    return Number(attributes.get("tag") ?? this.dictionary.fields.get(name)?.attributes.get("tag") ?? 0);
  }

  private slotsOf(message: MessageDefinition): Slots {
    const known = this.slots.get(message);
    if (known) return known;
    const slots: Slots = new Map();
    const open = (part: MessageDefinition, outer: MemberPath) => {
      for (const field of part.fields.values()) {
        const inner = field.message;
        if (!inner || field.isCollection || inner.attributes.get("entity_type") === "Group") {
          if (!slots.has(this.tagOf(field))) slots.set(this.tagOf(field), [...outer, field]);
        } else if (inner !== message && !outer.some((each) => each.message === inner)) open(inner, [...outer, field]);
      }
    };
    open(message, []);
    slots.delete(0);
    this.slots.set(message, slots);
    return slots;
  }

  /** Puts each field in its component and group, by the rules that a session reads them with. */
  arrange(message: MessageDefinition, flat: readonly { tag: number; text: string }[]): Field[] {
    let at = 0;
    const tagAt = (index: number) => flat[index]?.tag ?? 0;

    const readField = (slots: Slots, outer: Slots[]): Field => {
      const { tag, text } = flat[at++] as Field;
      const path = slots.get(tag) ?? [];
      const definition = path.at(-1);
      const name = definition?.name ?? this.names.get(tag) ?? String(tag);
      const entry = outer.length < MAX_GROUP_DEPTH ? definition?.message : undefined;
      const entries = entry && readEntries(this.slotsOf(entry), Number(text), [...outer, slots]);
      return { tag, text, name, definition, path, entries };
    };

    const readEntries = (slots: Slots, declared: number, outer: Slots[]): Field[][] => {
      const [delimiter] = slots.keys();
      const isOuter = (tag: number) => outer.some((each) => each.has(tag));
      const entries: Field[][] = [];
      while (at < flat.length) {
        let after = at;
        while (after < flat.length && !slots.has(tagAt(after)) && !isOuter(tagAt(after))) after++;
        const tag = tagAt(after);
        let entry = entries.at(-1);
        if (!slots.has(tag) || (after > at && !entry)) break;
        // Tags that nobody knows stay in the entry when the group goes on after them.
        while (at < after) entry?.push(readField(slots, outer));
        if (!entry || tag === delimiter || entry.some((field) => field.tag === tag)) {
          if (entries.length >= declared && isOuter(tag)) break;
          entry = [];
          entries.push(entry);
        }
        entry.push(readField(slots, outer));
      }
      return entries;
    };

    const [fields, slots] = [[] as Field[], this.slotsOf(message)];
    while (at < flat.length) fields.push(readField(slots, []));
    return fields;
  }
}

/** Every field, those in group entries too. */
export function allFields(fields: readonly Field[], found: Field[] = []): Field[] {
  for (const field of fields) {
    found.push(field);
    for (const entry of field.entries ?? []) allFields(entry, found);
  }
  return found;
}

export const isEnvelope = ({ path: [part] }: Field) => part?.name === "header" || part?.name === "trailer";
export const labelOf = ({ name, tag }: Field) => (name === String(tag) ? `Tag ${tag}` : `${name}(${tag})`);

/** The first field whose tag came before. */
export function repeatedIn(fields: readonly Field[]): Field | undefined {
  const seen = new Set<number>();
  return fields.find(({ tag }) => seen.size === seen.add(tag).size);
}
