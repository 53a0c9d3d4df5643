import { MAX_NESTING } from "../../files/limits.ts";
import { type ConstantList, type Draft, type DraftConstant, type DraftEntry, entryAt, parentOf } from "./draft.ts";

// What an entry has through its references, and from where. The resolver finds the same, but only in a sound dictionary.

/** Whether it describes a message itself, rather than naming one. */
export const definesMessage = (draft: Draft, entry: DraftEntry) =>
  entry.kind === "message" && (entry.members.length > 0 || !parentOf(draft, entry.key));

/** The entry, what it refers to, and so on, short of any circle. */
export function chainOf(draft: Draft, entry: DraftEntry): DraftEntry[] {
  const chain = [entry];
  let next = entryAt(draft, entry.target);
  for (; next && !chain.includes(next) && chain.length <= MAX_NESTING; next = entryAt(draft, next.target)) {
    chain.push(next);
  }
  return chain;
}

/** The message that it is, or stands for. Undefined for a plain field. */
export const messageOf = (draft: Draft, entry: DraftEntry) =>
  chainOf(draft, entry).find((link) => definesMessage(draft, link));

export const typeOf = (draft: Draft, entry: DraftEntry) =>
  messageOf(draft, entry) ? undefined : chainOf(draft, entry).at(-1)?.type;

/** The nearest text along the references. A message hands on neither. */
export function textOf(draft: Draft, entry: DraftEntry, property: "description" | "defaultValue") {
  const holder = chainOf(draft, entry).find((link) => link[property] !== undefined || definesMessage(draft, link));
  return holder && (holder === entry || !definesMessage(draft, holder)) ? holder[property] : undefined;
}

/** In a message, only a field with a reference keeps its values. */
export const takesValues = (draft: Draft, entry: DraftEntry) =>
  !messageOf(draft, entry) && (entry.target !== undefined || !parentOf(draft, entry.key));

export interface HeldConstant {
  constant: DraftConstant;
  holder: DraftEntry;
}

/** The attributes or values in force, the farthest first. */
export function constantsOf(draft: Draft, entry: DraftEntry, list: ConstantList): HeldConstant[] {
  const byName = new Map<string, HeldConstant>();
  for (const holder of chainOf(draft, entry).reverse()) {
    if (!holder[list].length || (list === "values" && !takesValues(draft, holder))) continue;
    for (const constant of holder[list]) byName.set(constant.name, { constant, holder });
  }
  return [...byName.values()];
}

export function attributeOf(draft: Draft, entry: DraftEntry, name: string): string | undefined {
  for (const link of chainOf(draft, entry)) {
    const found = link.attributes.findLast((attribute) => attribute.name === name);
    if (found) return found.text.trim();
  }
}

export interface HeldMember {
  entry: DraftEntry;
  holder: DraftEntry;
  /** It stands in the place of an inherited field of its name. */
  overrides: boolean;
}

/** A message's fields in order, inherited ones first. A repeated name is listed each time, so that it can be mended. */
export function heldMembersOf(draft: Draft, message: DraftEntry): HeldMember[] {
  const members: HeldMember[] = [];
  for (const holder of chainOf(draft, message).reverse()) {
    const inherited = new Map(members.map(({ entry }, place) => [entry.name, place]));
    for (const entry of holder.members) {
      const place = inherited.get(entry.name);
      inherited.delete(entry.name);
      members[place ?? members.length] = { entry, holder, overrides: place !== undefined };
    }
  }
  return members;
}

/** The top-level entries that it could refer to without making an error. */
export function possibleTargets(draft: Draft, entry: DraftEntry): DraftEntry[] {
  const kin = definesMessage(draft, entry)
    ? draft.messages
    : parentOf(draft, entry.key)
      ? [...draft.fields, ...draft.messages]
      : draft.fields;
  return kin.filter((other) => !chainOf(draft, other).includes(entry));
}
