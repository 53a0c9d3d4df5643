import {
  type Dictionary,
  type FieldDefinition,
  isAdminMessage,
  type MessageDefinition,
} from "@tarpon/shared/dictionary";
import { STANDARD_DATA } from "@tarpon/shared/fix";
import { FixField } from "./fields.ts";
import { DENSE_TAGS, Level } from "./layout.ts";
import { isSessionType } from "./tags.ts";

export interface MessageType {
  /** MsgType(35). */
  code: string;
  admin: boolean;
  level: Level;
}

function tagOf(field: FieldDefinition | undefined): number | undefined {
  const tag = Number(field?.attributes.get("tag") ?? Number.NaN);
  return Number.isInteger(tag) ? tag : undefined;
}

const schemas = new WeakMap<Dictionary, Schema>();

/** A dictionary, indexed for the wire. Messages are laid out when first met, as FIX 5.0 has very large ones. */
export class Schema {
  /** Data tag to length tag. */
  readonly lengthTags = new Map<number, number>();
  /** For a type that the dictionary lacks: the header and the trailer alone. */
  readonly unknownType: MessageType;
  private readonly denseLengthTags = new Int32Array(DENSE_TAGS);
  private readonly definitionsByTag = new Map<number, FieldDefinition>();
  private readonly definitionsByCode = new Map<string, MessageDefinition>();
  private readonly types = new Map<string, MessageType>();
  private readonly typesByName = new Map<string, MessageType>();
  private readonly levels = new Map<MessageDefinition, Level>();
  private readonly fields = new Map<FieldDefinition, FixField>();

  static of(dictionary: Dictionary): Schema {
    const schema = schemas.get(dictionary) ?? new Schema(dictionary);
    schemas.set(dictionary, schema);
    return schema;
  }

  private constructor(readonly dictionary: Dictionary) {
    for (const definition of dictionary.fields.values()) {
      const tag = tagOf(definition);
      if (tag === undefined || this.definitionsByTag.has(tag)) continue;
      this.definitionsByTag.set(tag, definition);
    }
    for (const [tag, definition] of this.definitionsByTag) this.noteIfData(tag, definition);
    for (const [data, length] of STANDARD_DATA) {
      if (!this.definitionsByTag.has(data)) this.lengthTags.set(data, length);
    }
    for (const [data, length] of this.lengthTags) this.denseLengthTags[data] = length;
    for (const message of dictionary.messages.values()) {
      const code = message.attributes.get("MessageType") ?? undefined;
      if (code !== undefined && !this.definitionsByCode.has(String(code))) {
        this.definitionsByCode.set(String(code), message);
      }
    }
    const [anyMessage] = this.definitionsByCode.values();
    if (!anyMessage) {
      throw new Error(`The dictionary ${dictionary.name} is not one for FIX: no message has a MessageType attribute.`);
    }
    const fields = new Map([...anyMessage.fields].filter(([name]) => name === "header" || name === "trailer"));
    const level = this.levelOf({ name: "UnknownMessage", namespace: dictionary.name, attributes: new Map(), fields });
    this.unknownType = { code: "", admin: false, level };
  }

  private noteIfData(tag: number, { name, attributes }: FieldDefinition): void {
    const fixType = attributes.get("fixtype");
    if (fixType !== "DATA" && fixType !== "XMLDATA") return;
    const { fields } = this.dictionary;
    const named = tagOf(fields.get(`${name}Len`) ?? fields.get(`${name}Length`));
    const fallback = this.definitionsByTag.get(tag - 1)?.type === "Integer" ? tag - 1 : undefined;
    const lengthTag = named ?? (tag === 89 ? 93 : fallback);
    if (lengthTag) this.lengthTags.set(tag, lengthTag);
  }

  /** 0 unless it is a data tag. Asked for each field of each message, so mostly an array answers. */
  lengthTagOf(tag: number): number {
    return (tag >= 0 && tag < DENSE_TAGS ? this.denseLengthTags[tag] : this.lengthTags.get(tag)) ?? 0;
  }

  typeOf(code: string): MessageType | undefined {
    const known = this.types.get(code);
    if (known) return known;
    const definition = this.definitionsByCode.get(code);
    const type = definition && this.typeNamed(definition.name);
    if (type) this.types.set(code, type);
    return type;
  }

  typeNamed(name: string): MessageType | undefined {
    const known = this.typesByName.get(name);
    if (known) return known;
    const definition = this.dictionary.messages.get(name);
    const code = definition?.attributes.get("MessageType") ?? undefined;
    if (!definition || code === undefined) return undefined;
    const type = { code: String(code), admin: isAdminMessage(definition), level: this.levelOf(definition) };
    this.typesByName.set(name, type);
    return type;
  }

  levelOf(definition: MessageDefinition): Level {
    let level = this.levels.get(definition);
    if (!level) {
      level = new Level(definition, (field) => this.fieldOf(field));
      this.levels.set(definition, level);
    }
    return level;
  }

  fieldByTag(tag: number): FixField | undefined {
    const definition = this.definitionsByTag.get(tag);
    return definition && this.fieldOf(definition);
  }

  fieldNamed(name: string): FixField | undefined {
    const definition = this.dictionary.fields.get(name);
    return definition && this.fieldOf(definition);
  }

  /** `Side(54)`, or `tag 9999`. */
  describe(tag: number): string {
    return this.fieldByTag(tag)?.toString() ?? `tag ${tag}`;
  }

  /** Whether a session message can hold it. FIXT keeps those tags in a dictionary of their own. */
  isSessionTag(tag: number): boolean {
    return [...this.definitionsByCode.keys()].some(
      (code) => isSessionType(code) && this.typeOf(code)?.level.slotOf(tag),
    );
  }

  private fieldOf(definition: FieldDefinition): FixField | undefined {
    let field = this.fields.get(definition);
    if (field) return field;
    const tag = tagOf(definition) ?? tagOf(this.dictionary.fields.get(definition.name));
    if (tag === undefined) return undefined;
    field = new FixField(tag, definition.name, definition, this.lengthTags.get(tag) ?? 0);
    this.fields.set(definition, field);
    return field;
  }
}
