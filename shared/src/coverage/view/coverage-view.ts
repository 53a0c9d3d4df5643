import type {
  Counts,
  CoverageFilter,
  CoverageTotals,
  DictionaryCoverage,
  FieldCounts,
  MessageCounts,
  Outline,
  OutlineField,
  Share,
} from "../../contracts/coverage.ts";
import { entryOf, noCounts, pathTo } from "../model.ts";
import { sizesOf } from "../sizes.ts";
import { Search, type Words } from "./search.ts";
import { addShare, FILTERS, touch, untouched } from "./states.ts";

interface Line {
  counts: Counts;
  /** False for what a run met and the dictionary lacks. That is in no total. */
  isListed: boolean;
}

export interface ValueLine extends Line {
  value: string;
  name: string;
}

export interface FieldLine extends Line {
  path: string;
  name: string;
  tag: string | undefined;
  /** Of all its enum's values; `values` has those that are wanted. */
  share: Share;
  values: ValueLine[];
  /** False when it is there only for the sake of its values. */
  isWanted: boolean;
}

export interface MessageLine extends Line {
  name: string;
  isAdmin: boolean;
  structure: number | undefined;
  fields: Share;
  values: Share;
}

export interface Wanted {
  show: CoverageFilter;
  search: string;
}

const NONE = Object.freeze(noCounts());
const NO_OUTLINE: Outline = { messages: [], structures: [], enums: [] };

/** Lays counts over a dictionary's outline. Fields are listed a message at a time, as there may be a million. */
export class CoverageView {
  readonly messages: MessageLine[];
  private readonly outline: Outline;
  private readonly counted = new Map<string, Map<string, FieldCounts>>();
  private readonly strays = new Map<string, FieldCounts[]>();

  constructor({ outline, messages }: Pick<DictionaryCoverage, "outline" | "messages">) {
    this.outline = outline ?? NO_OUTLINE;
    const sizes = sizesOf(this.outline);
    const met = new Map(messages.map((message) => [message.name, message]));
    const listed = this.outline.messages.filter(({ name, isPart }) => !isPart || met.has(name));
    const names = new Set(listed.map(({ name }) => name));
    const lineOf = ({ name, structure, isAdmin = false }: { name: string; structure?: number; isAdmin?: boolean }) => {
      const { fields = 0, values = 0 } = sizes[structure ?? -1] ?? {};
      const shares = { fields: untouched(fields), values: untouched(values) };
      const line = { name, structure, isAdmin, isListed: names.has(name), counts: met.get(name) ?? NONE, ...shares };
      const counts = met.get(name);
      if (counts) this.measure(line, counts);
      return line;
    };
    this.messages = [...listed, ...messages.filter(({ name }) => !names.has(name))].map(lineOf);
  }

  totals(): CoverageTotals {
    const listed = this.messages.filter(({ isListed }) => isListed);
    const totals = { messages: untouched(listed.length), fields: untouched(0), values: untouched(0) };
    for (const { counts, fields, values } of listed) {
      touch(totals.messages, counts);
      addShare(totals.fields, fields);
      addShare(totals.values, values);
    }
    return totals;
  }

  /** The messages that are wanted, or that hold something which is. */
  *select({ show, search: text }: Wanted) {
    const search = new Search(this.outline, text);
    for (const message of this.messages) {
      const words = search.leftBy(search.all, message.name);
      const isWanted = words === 0 && FILTERS[show](message.counts);
      const fields = () => this.fieldsOf(message, show, search, words);
      if (isWanted || !fields().next().done) yield { message, isWanted, isFoundByName: words === 0, fields };
    }
  }

  private measure(line: MessageLine, { fields }: MessageCounts): void {
    const unmet = new Map(fields.map((field) => [field.path, field]));
    this.counted.set(line.name, new Map(unmet));
    const search = new Search(this.outline, "");
    for (const { path, field } of this.walk(line.structure, "", search, search.all)) {
      const counts = unmet.get(path);
      if (!counts) continue;
      unmet.delete(path);
      touch(line.fields, counts);
      const listed = new Set(this.outline.enums[field.values ?? -1]?.map(({ value }) => value));
      for (const value of counts.values) if (listed.has(value.value)) touch(line.values, value);
    }
    this.strays.set(line.name, [...unmet.values()]);
  }

  /** Skips what cannot hold the words that are still sought. */
  private *walk(
    structure: number | undefined,
    parent: string,
    search: Search,
    sought: Words,
  ): Generator<{ path: string; field: OutlineField; words: Words }> {
    if (structure === undefined || !search.isIn(structure, sought)) return;
    for (const field of this.outline.structures[structure] ?? []) {
      const [path, words] = [pathTo(parent, field.name), search.leftBy(sought, field.name, field.tag)];
      if (!field.isComponent) yield { path, field, words };
      if (field.structure !== undefined) yield* this.walk(field.structure, path, search, words);
    }
  }

  private *fieldsOf(message: MessageLine, show: CoverageFilter, search: Search, sought: Words): Generator<FieldLine> {
    const counted = this.counted.get(message.name);
    const wantsUntouched = FILTERS[show](NONE);
    if (!counted && !wantsUntouched) return;
    const lineOf = (path: string, field: OutlineField | undefined, words: Words): FieldLine[] => {
      const counts = counted?.get(path);
      if ((!counts && !wantsUntouched) || (words !== 0 && field?.values === undefined && !counts?.values.length))
        return [];
      const all = this.valuesOf(field, counts);
      const share = untouched(this.outline.enums[field?.values ?? -1]?.length ?? 0);
      for (const { isListed, counts } of all) if (isListed) touch(share, counts);
      const values = all.filter((each) => FILTERS[show](each.counts) && !search.leftBy(words, each.name, each.value));
      const isWanted = words === 0 && FILTERS[show](counts ?? NONE);
      if (!isWanted && values.length === 0) return [];
      const [name, tag] = [field?.name ?? path, field?.tag];
      return [{ path, name, tag, counts: counts ?? NONE, isListed: Boolean(field), share, values, isWanted }];
    };
    for (const { path, field, words } of this.walk(message.structure, "", search, sought))
      yield* lineOf(path, field, words);
    for (const { path } of this.strays.get(message.name) ?? [])
      yield* lineOf(path, undefined, search.leftBy(sought, path));
  }

  private valuesOf(field: OutlineField | undefined, counts: FieldCounts | undefined): ValueLine[] {
    const lines = new Map<string, ValueLine>();
    for (const { value, name } of this.outline.enums[field?.values ?? -1] ?? []) {
      lines.set(value, { value, name, counts: NONE, isListed: true });
    }
    for (const met of counts?.values ?? []) {
      entryOf(lines, met.value, () => ({ value: met.value, name: "", counts: met, isListed: false })).counts = met;
    }
    return [...lines.values()];
  }
}
