import type { ScalarType } from "../../message/values.ts";

// A dictionary being edited. It is plain data that is never changed in place, so that undoing is keeping the old one
// and a worker can be sent it. References go by key, which no renaming breaks.

export interface DraftConstant {
  key: number;
  name: string;
  type?: ScalarType;
  text: string;
}

export interface DraftEntry {
  key: number;
  kind: "field" | "message";
  name: string;
  id?: string;
  /** The key of what it refers to. */
  target?: number;
  description?: string;
  type?: ScalarType;
  defaultValue?: string;
  required?: boolean;
  isCollection?: boolean;
  isServiceName?: boolean;
  attributes: readonly DraftConstant[];
  values: readonly DraftConstant[];
  members: readonly DraftEntry[];
}

export interface Draft {
  name: string;
  description?: string;
  attributes: readonly DraftConstant[];
  fields: readonly DraftEntry[];
  messages: readonly DraftEntry[];
  /** The key that the next new thing gets. */
  nextKey: number;
}

/** The key of the dictionary itself. */
export const ROOT_KEY = 0;

export type Section = "messages" | "fields";
export type ConstantList = "attributes" | "values";

export interface DraftFault {
  /** An error stops the dictionary from loading, and so from being saved. */
  severity: "error" | "warning";
  key: number;
  /** The attribute or value at fault, where that is known. */
  constantKey?: number;
  message: string;
}

export const emptyDraft = (name: string): Draft => ({
  name,
  attributes: [],
  fields: [],
  messages: [],
  nextKey: ROOT_KEY + 1,
});

interface Links {
  entries: Map<number, DraftEntry>;
  parents: Map<number, DraftEntry>;
  users: Map<number, DraftEntry[]>;
}

// Only the latest is kept: the drafts of the undo history would otherwise each hold their own.
let latest: { draft: Draft; links: Links } | undefined;

function linksOf(draft: Draft): Links {
  if (latest?.draft === draft) return latest.links;
  const links: Links = { entries: new Map(), parents: new Map(), users: new Map() };
  const visit = (list: readonly DraftEntry[], parent?: DraftEntry) => {
    for (const entry of list) {
      links.entries.set(entry.key, entry);
      if (parent) links.parents.set(entry.key, parent);
      if (entry.target !== undefined && !links.users.get(entry.target)?.push(entry)) {
        links.users.set(entry.target, [entry]);
      }
      visit(entry.members, entry);
    }
  };
  visit(draft.fields);
  visit(draft.messages);
  latest = { draft, links };
  return links;
}

export const entryAt = (draft: Draft, key: number | undefined) =>
  key === undefined ? undefined : linksOf(draft).entries.get(key);

/** The message that holds it; undefined at the top level. */
export const parentOf = (draft: Draft, key: number) => linksOf(draft).parents.get(key);

/** What refers to it directly. */
export const usersOf = (draft: Draft, key: number): readonly DraftEntry[] => linksOf(draft).users.get(key) ?? [];

/** From the top level down to the entry itself. */
export function ancestryOf(draft: Draft, key: number): DraftEntry[] {
  const ancestry: DraftEntry[] = [];
  for (let entry = entryAt(draft, key); entry; entry = parentOf(draft, entry.key)) ancestry.unshift(entry);
  return ancestry;
}

/** `Order.Legs.Side`. */
export const fullNameOf = (draft: Draft, key: number) =>
  ancestryOf(draft, key)
    .map(({ name }) => name)
    .join(".");

export const sectionOf = ({ kind }: DraftEntry): Section => (kind === "field" ? "fields" : "messages");

/** The list that it stands in. */
export const siblingsOf = (draft: Draft, entry: DraftEntry) =>
  parentOf(draft, entry.key)?.members ?? draft[sectionOf(entry)];

/** `name`, or else the first of `name2`, `name3`… that is free. */
export function freeName(name: string, taken: readonly { name: string }[]): string {
  const names = new Set(taken.map((each) => each.name));
  let free = name;
  for (let number = 2; names.has(free); number++) free = `${name}${number}`;
  return free;
}
