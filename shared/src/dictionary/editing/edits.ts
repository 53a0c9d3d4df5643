import {
  type ConstantList,
  type Draft,
  type DraftConstant,
  type DraftEntry,
  entryAt,
  freeName,
  parentOf,
  ROOT_KEY,
  type Section,
  siblingsOf,
  usersOf,
} from "./draft.ts";
import { definesMessage, typeOf } from "./inheritance.ts";

// Each edit gives a new draft, which shares all that it left alone with the old. A new entry or constant gets the key
// that was `nextKey`.

type Entries = readonly DraftEntry[];
export type NewConstant = Omit<DraftConstant, "key">;
export type NewEntry = Partial<Omit<DraftEntry, "key" | "members" | ConstantList>> & {
  name: string;
  attributes?: readonly NewConstant[];
  members?: readonly NewEntry[];
};
export type EntryChanges = Partial<
  Pick<DraftEntry, "description" | "type" | "defaultValue" | "required" | "isCollection" | "isServiceName">
>;

/** Passes every entry through `change`, members first. Undefined removes one. */
function mapEntries(draft: Draft, change: (entry: DraftEntry) => DraftEntry | undefined): Draft {
  const mapList = (list: Entries): Entries => {
    if (!list.length) return list;
    const mapped = list.map((entry) => {
      const members = mapList(entry.members);
      return change(members === entry.members ? entry : { ...entry, members });
    });
    return mapped.every((entry, place) => entry === list[place]) ? list : mapped.filter((entry) => entry !== undefined);
  };
  return { ...draft, fields: mapList(draft.fields), messages: mapList(draft.messages) };
}

const withEntry = (draft: Draft, key: number, change: (entry: DraftEntry) => DraftEntry) =>
  mapEntries(draft, (entry) => (entry.key === key ? change(entry) : entry));

/** A section, or the key of a message. */
export type Container = Section | number;

function withList(draft: Draft, container: Container, change: (list: Entries) => Entries): Draft {
  if (typeof container === "string") return { ...draft, [container]: change(draft[container]) };
  return withEntry(draft, container, (entry) => ({ ...entry, kind: "message", members: change(entry.members) }));
}

const containerOf = (draft: Draft, { key, kind }: DraftEntry): Container =>
  parentOf(draft, key)?.key ?? (kind === "field" ? "fields" : "messages");

function moved<Item extends { key: number }>(list: readonly Item[], key: number, to: number): readonly Item[] {
  const item = list.find((each) => each.key === key);
  return item ? list.filter((each) => each !== item).toSpliced(Math.max(0, to), 0, item) : list;
}

export const changeEntry = (draft: Draft, key: number, changes: EntryChanges) =>
  withEntry(draft, key, (entry) => ({ ...entry, ...changes }));

/** The fields of messages that refer to it under its own name take the new one too. */
export function renameEntry(draft: Draft, key: number, name: string): Draft {
  const oldName = entryAt(draft, key)?.name;
  const renamed = new Set([key]);
  for (const each of renamed) {
    for (const user of usersOf(draft, each)) {
      if (user.name === oldName && parentOf(draft, user.key)) renamed.add(user.key);
    }
  }
  return mapEntries(draft, (entry) => (renamed.has(entry.key) ? { ...entry, name } : entry));
}

/** A field that loses its reference keeps the type that it had through it. */
function referringTo(draft: Draft, entry: DraftEntry, target: number | undefined): DraftEntry {
  const needsType = target === undefined && !definesMessage(draft, entry);
  return { ...entry, target, type: needsType ? (typeOf(draft, entry) ?? "String") : undefined };
}

export const setReference = (draft: Draft, key: number, target: number | undefined) =>
  withEntry(draft, key, (entry) => referringTo(draft, entry, target));

/** At the end, unless `place` says where. */
export function addEntry(draft: Draft, container: Container, added: NewEntry, place = Number.POSITIVE_INFINITY): Draft {
  let { nextKey } = draft;
  const build = ({ attributes = [], members = [], ...rest }: NewEntry): DraftEntry => ({
    ...rest,
    key: nextKey++,
    kind: members.length ? "message" : "field",
    attributes: attributes.map((constant) => ({ ...constant, key: nextKey++ })),
    values: [],
    members: members.map(build),
  });
  const entry = container === "messages" ? { ...build(added), kind: "message" as const } : build(added);
  return { ...withList(draft, container, (list) => list.toSpliced(place, 0, entry)), nextKey };
}

/** References within the original lead to the same places in the copy. */
function addCopy(draft: Draft, original: DraftEntry, name: string, container: Container, place: number): Draft {
  let { nextKey } = draft;
  const keys = new Map(withMembers(original).map(({ key }) => [key, nextKey++]));
  const constants = (list: readonly DraftConstant[]) => list.map((constant) => ({ ...constant, key: nextKey++ }));
  const copy = (entry: DraftEntry): DraftEntry => ({
    ...entry,
    key: keys.get(entry.key) ?? entry.key,
    id: undefined,
    target: entry.target === undefined ? undefined : (keys.get(entry.target) ?? entry.target),
    attributes: constants(entry.attributes),
    values: constants(entry.values),
    members: entry.members.map(copy),
  });
  const entry = { ...copy(original), name };
  return { ...withList(draft, container, (list) => list.toSpliced(place, 0, entry)), nextKey };
}

export function duplicateEntry(draft: Draft, key: number): Draft {
  const original = entryAt(draft, key);
  if (!original) return draft;
  const siblings = siblingsOf(draft, original);
  const name = freeName(`${original.name}Copy`, siblings);
  return addCopy(draft, original, name, containerOf(draft, original), siblings.indexOf(original) + 1);
}

/** Gives a message its own copy of a field that it inherits. */
export function overrideMember(draft: Draft, messageKey: number, inheritedKey: number): Draft {
  const inherited = entryAt(draft, inheritedKey);
  return inherited ? addCopy(draft, inherited, inherited.name, messageKey, Number.POSITIVE_INFINITY) : draft;
}

/** `to` is its place among its siblings afterwards. */
export function moveEntry(draft: Draft, key: number, to: number): Draft {
  const entry = entryAt(draft, key);
  return entry ? withList(draft, containerOf(draft, entry), (list) => moved(list, key, to)) : draft;
}

const withMembers = (entry: DraftEntry): DraftEntry[] => [entry, ...entry.members.flatMap(withMembers)];

/** What else a deletion touches: the fields of messages that go with it, and the entries that lose their reference. */
export function effectsOfDeleting(draft: Draft, key: number): { deleted: DraftEntry[]; detached: DraftEntry[] } {
  const entry = entryAt(draft, key);
  const own = new Set(entry ? withMembers(entry) : []);
  const gone = new Set(own);
  const detached: DraftEntry[] = [];
  for (const each of gone) {
    for (const user of usersOf(draft, each.key)) {
      if (parentOf(draft, user.key) && !user.members.length) gone.add(user);
      else if (!own.has(user)) detached.push(user);
    }
  }
  return { deleted: [...gone].filter((each) => !own.has(each)), detached };
}

export function deleteEntry(draft: Draft, key: number): Draft {
  const effects = effectsOfDeleting(draft, key);
  const deleted = new Set([key, ...effects.deleted.map((entry) => entry.key)]);
  const detached = new Set(effects.detached.map((entry) => entry.key));
  return mapEntries(draft, (entry) => {
    if (deleted.has(entry.key)) return undefined;
    return detached.has(entry.key) ? referringTo(draft, entry, undefined) : entry;
  });
}

/** The attributes or the values of an entry, or with `ROOT_KEY` the attributes of the dictionary. */
export interface ConstantsAt {
  key: number;
  list: ConstantList;
}

type Constants = readonly DraftConstant[];

function withConstants(draft: Draft, { key, list }: ConstantsAt, change: (constants: Constants) => Constants): Draft {
  if (key === ROOT_KEY) return { ...draft, attributes: change(draft.attributes) };
  return withEntry(draft, key, (entry) => ({ ...entry, [list]: change(entry[list]) }));
}

export const addConstant = (draft: Draft, at: ConstantsAt, added: NewConstant, place = Number.POSITIVE_INFINITY) => ({
  ...withConstants(draft, at, (list) => list.toSpliced(place, 0, { ...added, key: draft.nextKey })),
  nextKey: draft.nextKey + 1,
});

export const changeConstant = (draft: Draft, at: ConstantsAt, key: number, changes: Partial<NewConstant>) =>
  withConstants(draft, at, (list) => list.map((each) => (each.key === key ? { ...each, ...changes } : each)));

export const moveConstant = (draft: Draft, at: ConstantsAt, key: number, to: number) =>
  withConstants(draft, at, (list) => moved(list, key, to));

export const deleteConstant = (draft: Draft, at: ConstantsAt, key: number) =>
  withConstants(draft, at, (list) => list.filter((each) => each.key !== key));
