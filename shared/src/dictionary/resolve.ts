import { MAX_NESTING, withCommas } from "../files/limits.ts";
import { parseScalar, type Scalar, type ScalarType, tryParseScalar, ValueError } from "../message/index.ts";
import type { Attributes, Dictionary, FieldDefinition, MessageDefinition } from "./model.ts";
import type { Constant, DictionarySource, Entry, Faults, Position } from "./source.ts";

/** Fields, attributes and values once every inherited one has been copied in. */
export const MAX_RESOLVED_ITEMS = 2_000_000;

const NONE: Attributes = new Map();
const sources = new WeakMap<Dictionary, DictionarySource>();
const entries = new WeakMap<FieldDefinition | MessageDefinition, Entry>();

/** How a dictionary or a definition was written; undefined for one that was built in code. */
export const sourceOf = (dictionary: Dictionary) => sources.get(dictionary);
export const entryOf = (definition: FieldDefinition | MessageDefinition) => entries.get(definition);

interface Draft extends MessageDefinition {
  fields: Map<string, FieldDefinition>;
}

class Resolver {
  private readonly topLevel: Set<Entry>;
  private readonly fields = new Map<Entry, FieldDefinition>();
  private readonly messages = new Map<Entry, Draft>();
  private items = 0;

  constructor(
    private readonly source: DictionarySource,
    private readonly faults: Faults,
  ) {
    this.topLevel = new Set([...source.fields, ...source.messages]);
  }

  resolve(): Dictionary {
    const { source } = this;
    this.checkReferences([...source.fields, ...source.messages]);
    this.faults.throwIfAny();
    const dictionary: Dictionary = {
      name: source.name,
      description: source.description,
      attributes: this.attributes(NONE, source.attributes),
      fields: new Map(this.unique(source.fields, "field").map((entry) => [entry.name, this.field(entry)])),
      messages: new Map(this.unique(source.messages, "message").map((entry) => [entry.name, this.message(entry)])),
    };
    // Members come last, since containment may be cyclic. A parent is always drafted before its heirs,
    // and the loop takes in the embedded messages that it meets on the way.
    for (const [entry, draft] of this.messages) this.fill(entry, draft);
    this.faults.throwIfAny();
    return dictionary;
  }

  /** Whether the entry describes a message itself, rather than naming one. */
  private definesMessage = (entry: Entry) =>
    entry.kind === "message" && (entry.members.length > 0 || this.topLevel.has(entry));

  private checkReferences(list: readonly Entry[]): void {
    for (const entry of list) {
      if (entry.members.length) this.checkReferences(entry.members);
      const { name, target } = entry;
      if (!target) continue;
      let [steps, end] = [1, target];
      for (; end.target && end !== entry && steps <= MAX_NESTING; steps++) end = end.target;
      if (end === entry) {
        const through = target === entry ? "" : `, through "${target.name}"`;
        this.faults.error(entry, `The ${entry.kind} "${name}" refers to itself${through}.`);
      } else if (steps > MAX_NESTING) {
        this.faults.error(entry, `The references from "${name}" run in a circle, or for over ${MAX_NESTING} steps.`);
      } else if (this.definesMessage(entry) && !this.definesMessage(target)) {
        this.faults.error(entry, `The message "${name}" cannot inherit from the field "${target.name}".`);
      } else if (entry.kind === "field" && this.topLevel.has(entry) && this.definesMessage(end)) {
        this.faults.error(entry, `The top-level field "${name}" cannot refer to the message "${end.name}".`);
      }
    }
  }

  private unique(list: readonly Entry[], what: string): Entry[] {
    const seen = new Map<string, Entry>();
    for (const entry of list) {
      const first = seen.get(entry.name);
      if (!entry.name) this.faults.error(entry, `This ${what} has no name.`);
      else if (first) {
        const where = first.line ? `, on line ${first.line}` : "";
        this.faults.error(entry, `There is already a ${what} "${entry.name}"${where}.`);
      } else seen.set(entry.name, entry);
    }
    return [...seen.values()];
  }

  private spend(items: number, at: Position): void {
    this.items += items;
    if (this.items <= MAX_RESOLVED_ITEMS) return;
    this.faults.error(at, `With what is inherited, the dictionary has over ${withCommas(MAX_RESOLVED_ITEMS)} items.`);
    this.faults.throwIfAny();
  }

  private cast(text: string, type: ScalarType, at: Position, what: string): Scalar | null {
    if (type === "String") return text;
    const bare = type === "Character" && text.length === 1 ? text : text.trim();
    if (!bare) return null;
    if (type === "Boolean" && tryParseScalar(bare, type) === undefined) {
      this.faults.warning(at, `${what} is "${bare}", which counts as false: only Y and true are true.`);
      return false;
    }
    try {
      return parseScalar(bare, type);
    } catch (error) {
      if (!(error instanceof ValueError)) throw error;
      return this.faults.error(at, `${what}: ${error.message}`) ?? null;
    }
  }

  private attributes(inherited: Attributes, own: readonly Constant[]): Attributes {
    if (!own[0]) return inherited;
    this.spend(inherited.size + own.length, own[0]);
    const merged = new Map(inherited);
    for (const attribute of own) {
      const { name, text, type = "String" } = attribute;
      merged.set(name, this.cast(text, type, attribute, `The attribute "${name}"`));
    }
    return merged;
  }

  private values(inherited: Attributes, entry: Entry, type: ScalarType): Attributes {
    if (!entry.values.length) return inherited;
    if (!entry.target && !this.topLevel.has(entry)) {
      const why = "in a message, only a field with a reference keeps its values";
      this.faults.warning(entry, `The values of "${entry.name}" are ignored: ${why}.`);
      return inherited;
    }
    this.spend(inherited.size + entry.values.length, entry);
    const merged = new Map(inherited);
    for (const value of entry.values) {
      if (merged.has(value.name)) this.faults.error(value, `"${entry.name}" already has a value "${value.name}".`);
      merged.set(value.name, this.cast(value.text, type, value, `The value "${value.name}" of "${entry.name}"`));
    }
    return merged;
  }

  private field(entry: Entry): FieldDefinition {
    const known = this.fields.get(entry);
    if (known) return known;
    const { name, target } = entry;
    const isEmbedded = this.definesMessage(entry);
    const base = !isEmbedded && target && !this.definesMessage(target) ? this.field(target) : undefined;
    const message = isEmbedded ? this.message(entry) : base ? base.message : target && this.message(target);
    const inherited = (base ?? message)?.attributes ?? NONE;
    const field: FieldDefinition = {
      name,
      description: entry.description ?? base?.description,
      required: entry.required ?? false,
      isCollection: entry.isCollection ?? false,
      isServiceName: entry.isServiceName ?? false,
      attributes: isEmbedded ? inherited : this.attributes(inherited, entry.attributes),
      values: NONE,
    };
    if (message) field.message = message;
    else {
      const type = (base ?? entry).type ?? this.faults.error(entry, `The field "${name}" needs a type or a reference.`);
      field.type = type ?? "String";
      field.values = this.values(base?.values ?? NONE, entry, field.type);
      const text = entry.defaultValue;
      const fallback =
        text === undefined ? base?.defaultValue : this.cast(text, field.type, entry, `The default of "${name}"`);
      if (fallback !== undefined && fallback !== null) field.defaultValue = fallback;
    }
    this.fields.set(entry, field);
    entries.set(field, entry);
    return field;
  }

  private message(entry: Entry): Draft {
    const known = this.messages.get(entry);
    if (known) return known;
    const parent = entry.target && this.message(entry.target);
    const draft: Draft = {
      name: entry.name,
      namespace: this.source.name,
      description: entry.description,
      attributes: this.attributes(parent?.attributes ?? NONE, entry.attributes),
      fields: new Map(),
    };
    this.messages.set(entry, draft);
    entries.set(draft, entry);
    return draft;
  }

  private fill(entry: Entry, { fields }: Draft): void {
    for (const [name, field] of entry.target ? this.message(entry.target).fields : []) fields.set(name, field);
    for (const member of this.unique(entry.members, "field")) fields.set(member.name, this.field(member));
    this.spend(fields.size, entry);
  }
}

/** Follows references and inheritance, and casts every text to its type. Throws InputError. */
export function resolveDictionary(source: DictionarySource, faults: Faults): Dictionary {
  const dictionary = new Resolver(source, faults).resolve();
  sources.set(dictionary, source);
  return dictionary;
}
