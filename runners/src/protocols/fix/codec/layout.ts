import type { FieldDefinition, MessageDefinition } from "@tarpon/shared/dictionary";
import type { FixField } from "./fields.ts";

export const [HEADER, BODY, TRAILER] = [0, 1, 2];

/** Tags under this are looked up in an array. */
export const DENSE_TAGS = 2048;

/** A place for one tag: a plain field, or a group's counter. */
export interface Slot {
  isPart: false;
  name: string;
  field: FixField;
  /** Its position in dictionary order. */
  index: number;
  section: number;
  /** The components that it stands in, outermost first. */
  path: readonly Part[];
  definition: FieldDefinition;
  /** A group's entries. */
  entry: MessageDefinition | undefined;
}

/** A message, a group entry, or a component, header or trailer within one. */
export interface Part {
  isPart: true;
  name: string;
  definition: MessageDefinition;
  members: Map<string, Slot | Part>;
  /** How many components lie between it and its level. */
  depth: number;
  /** Its slots are those from `first` up to, but without, `end`. */
  first: number;
  end: number;
  defaults: Slot[];
}

/** Slots that must be filled once any slot of `part` is. */
export interface Requirement {
  part: Part;
  slots: Slot[];
}

type FieldMaker = (definition: FieldDefinition) => FixField | undefined;

function sectionOf({ name, message }: FieldDefinition): number {
  const entity = message?.attributes.get("entity_type");
  if (entity === "Header" || name === "header") return HEADER;
  return entity === "Trailer" || name === "trailer" ? TRAILER : BODY;
}

const isGroup = (field: FieldDefinition) =>
  field.isCollection || field.message?.attributes.get("entity_type") === "Group";

/** The tags that stand side by side on the wire: those of a message or a group entry, with its components opened up. */
export class Level {
  readonly slots: Slot[] = [];
  readonly root: Part;
  readonly requirements: Requirement[] = [];
  /** Scratch space for one pass over a message: `marks[slot.index] === mark` once the slot was seen. */
  readonly marks: Float64Array;
  private lastMark = 0;
  private readonly dense: (Slot | undefined)[] = [];
  private readonly sparse = new Map<number, Slot>();
  private readonly byName = new Map<string, Slot>();

  constructor(definition: MessageDefinition, makeField: FieldMaker) {
    this.root = this.newPart(definition.name, definition, 0);
    this.open(this.root, [], BODY, this.newRequirement(this.root), makeField);
    this.requirements = this.requirements.filter(({ slots }) => slots.length);
    this.marks = new Float64Array(this.slots.length);
  }

  slotOf(tag: number): Slot | undefined {
    return tag >= 0 && tag < this.dense.length ? this.dense[tag] : this.sparse.get(tag);
  }

  /** Through components. */
  slotNamed(name: string): Slot | undefined {
    return this.byName.get(name);
  }

  newMark(): number {
    return ++this.lastMark;
  }

  private newPart(name: string, definition: MessageDefinition, depth: number): Part {
    const first = this.slots.length;
    return { isPart: true, name, definition, members: new Map(), depth, first, end: first, defaults: [] };
  }

  private newRequirement(part: Part): Slot[] {
    const slots: Slot[] = [];
    this.requirements.push({ part, slots });
    return slots;
  }

  private open(part: Part, path: Part[], section: number, required: Slot[], makeField: FieldMaker): void {
    for (const definition of part.definition.fields.values()) {
      const { name, message } = definition;
      if (message && !isGroup(definition)) {
        if (message === this.root.definition || path.some((outer) => outer.definition === message)) continue;
        const inner = this.newPart(name, message, path.length + 1);
        part.members.set(name, inner);
        const innerRequired = definition.required ? required : this.newRequirement(inner);
        this.open(inner, [...path, inner], path.length ? section : sectionOf(definition), innerRequired, makeField);
        continue;
      }
      const field = makeField(definition);
      if (!field) continue;
      const index = this.slots.length;
      const slot: Slot = { isPart: false, name, field, index, section, path, definition, entry: message };
      part.members.set(name, slot);
      this.add(slot);
      if (definition.required) required.push(this.slotOf(field.tag) as Slot);
      if (definition.defaultValue !== undefined && !message) part.defaults.push(slot);
    }
    part.end = this.slots.length;
  }

  /** A tag that the dictionary gives two places is read into the first. */
  private add(slot: Slot): void {
    const { tag } = slot.field;
    this.slots.push(slot);
    if (this.slotOf(tag)) return;
    this.byName.set(slot.name, slot);
    if (tag < 0 || tag >= DENSE_TAGS) this.sparse.set(tag, slot);
    else {
      while (this.dense.length <= tag) this.dense.push(undefined);
      this.dense[tag] = slot;
    }
  }
}
