import type { Counts, Outline, OutlineField } from "../contracts/coverage.ts";
import { STAMPED_FIELDS } from "../dictionary/http/attributes.ts";
import { MASK, type PlainFields, type PlainValue } from "../message/index.ts";
import { entryOf, isCounted, noCounts, type PackedField, type PackedMessage, pack, pathTo } from "./model.ts";
import { MAX_DEPTH } from "./outline.ts";

export const MAX_COUNTERS = 50_000;
/** For each field: the different values outside its enum that are kept. */
const MAX_STRAY_VALUES = 20;
const LONGEST_STRAY_NAME = 200;

/** Shared by all the counters of a run. */
export class Ledger {
  /** Goes up with each message and row, which a counter then counts once however often it is met. */
  turn = 0;
  isCutShort = false;
  private counters = 0;

  hasRoom(): boolean {
    this.isCutShort ||= this.counters >= MAX_COUNTERS;
    return this.counters++ < MAX_COUNTERS;
  }
}

class Counter {
  readonly counts = noCounts();
  private readonly turns = noCounts();

  constructor(protected readonly ledger: Ledger) {}

  count(what: keyof Counts): void {
    if (this.turns[what] === this.ledger.turn) return;
    this.turns[what] = this.ledger.turn;
    this.counts[what]++;
  }
}

/** Counts one place in one type of message: the message itself, a component, a group or a field. */
export class Place extends Counter {
  private readonly own = new Map<string, Place>();
  /** Also by tag, and by the bare names of its components' members, as dirty rows and untyped filters give them. */
  private readonly named = new Map<string, Place>();
  private readonly values = new Map<string, Counter>();
  private strayValues = 0;

  /** `field` is absent for what the dictionary lacks. */
  constructor(
    ledger: Ledger,
    private readonly outline: Outline | null,
    private readonly field: OutlineField | undefined,
    private readonly depth = 0,
  ) {
    super(ledger);
  }

  member(name: string): Place | undefined {
    const known = this.named.get(name);
    if (known || this.depth >= MAX_DEPTH || (this.field && this.field.structure === undefined)) return known;
    const steps = this.stepsTo(name, this.field?.structure);
    // HTTP services put these on every message, and they would crowd out what a dictionary truly lacks.
    if ((!steps && STAMPED_FIELDS.has(name)) || !this.ledger.hasRoom()) return undefined;
    const place = steps
      ? steps.reduce<Place>((holder, field) => holder.child(field.name, field), this)
      : this.child(name.slice(0, LONGEST_STRAY_NAME), undefined);
    this.named.set(name, place);
    return place;
  }

  countFields(fields: PlainFields, what: "sent" | "seen"): void {
    for (const name in fields) this.member(name)?.countValue(fields[name] ?? null, what);
  }

  /** Does nothing unless the field is an enum. */
  countEnum(text: string, what: keyof Counts): void {
    if (this.field?.values === undefined || text === MASK) return;
    if (this.field.isMultiple) for (const value of text.match(/[^ ]+/g) ?? []) this.valueCounter(value)?.count(what);
    else this.valueCounter(text)?.count(what);
  }

  packAs(name: string): PackedMessage {
    return [name, pack(this.counts), [...this.packMembers("")]];
  }

  private countValue(value: PlainValue, what: "sent" | "seen"): void {
    if (value === null) return;
    this.count(what);
    if (typeof value === "string") this.countEnum(value, what);
    else if (Array.isArray(value)) for (const entry of value) this.countValue(entry, what);
    else this.countFields(value, what);
  }

  private valueCounter(value: string): Counter | undefined {
    const known = this.values.get(value);
    if (known) return known;
    const isListed = this.outline?.enums[this.field?.values ?? -1]?.some((each) => each.value === value);
    if (!isListed && (value.length > LONGEST_STRAY_NAME || this.strayValues++ >= MAX_STRAY_VALUES)) return undefined;
    return this.ledger.hasRoom() ? entryOf(this.values, value, () => new Counter(this.ledger)) : undefined;
  }

  private child(name: string, field: OutlineField | undefined): Place {
    return entryOf(this.own, name, () => new Place(this.ledger, this.outline, field, this.depth + 1));
  }

  private stepsTo(name: string, structure = -1, searched = new Set<number>()): OutlineField[] | undefined {
    if (searched.has(structure)) return undefined;
    searched.add(structure);
    const fields = this.outline?.structures[structure] ?? [];
    const own = fields.find((field) => field.name === name) ?? fields.find((field) => field.tag === name);
    if (own) return [own];
    for (const field of fields) {
      const steps = field.isComponent && this.stepsTo(name, field.structure, searched);
      if (steps) return [field, ...steps];
    }
    return undefined;
  }

  private *packMembers(parent: string): Generator<PackedField> {
    for (const [name, place] of this.own) {
      const path = pathTo(parent, name);
      const onlyHolds = place.field ? place.field.isComponent : place.own.size > 0;
      if (!onlyHolds && isCounted(place.counts)) {
        const packed: PackedField = [path, pack(place.counts)];
        if (place.values.size) packed[2] = [...place.values].map(([value, { counts }]) => [value, pack(counts)]);
        yield packed;
      }
      yield* place.packMembers(path);
    }
  }
}

/** The counters of one dictionary's messages. */
export class DictionaryCounters {
  private readonly messages = new Map<string, Place>();

  constructor(
    private readonly ledger: Ledger,
    private readonly outline: Outline | null,
  ) {}

  message(name: string): Place | undefined {
    const known = this.messages.get(name);
    if (known || !this.ledger.hasRoom()) return known;
    const listed = this.outline?.messages.find((message) => message.name === name);
    return entryOf(this.messages, name, () => new Place(this.ledger, this.outline, listed));
  }

  pack(): PackedMessage[] {
    return [...this.messages].filter(([, { counts }]) => isCounted(counts)).map(([name, place]) => place.packAs(name));
  }
}
