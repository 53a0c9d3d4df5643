import { FIX_TYPES, FIX_VERSION_IN_NAME } from "../fix-types.ts";
import { toIdentifier } from "../uri.ts";
import { type Draft, type DraftEntry, entryAt, freeName } from "./draft.ts";
import { addConstant, addEntry, type NewConstant, type NewEntry } from "./edits.ts";
import { attributeOf, heldMembersOf } from "./inheritance.ts";

// New things in a FIX dictionary come with the attributes that a FIX service needs of them.

export const isFixDraft = ({ name }: Draft) => FIX_VERSION_IN_NAME.test(name);

export const FIX_MESSAGE_KINDS = ["Message", "Component", "Group"] as const;
export type FixMessageKind = (typeof FIX_MESSAGE_KINDS)[number];

const text = (name: string, value: string): NewConstant => ({ name, type: "String", text: value });
const tagged = (tag: string, fixType: string): NewConstant[] => [
  { name: "tag", type: "Integer", text: tag },
  text("fixtype", fixType),
];
const named = (list: readonly DraftEntry[], name: string) => list.find((entry) => entry.name === name);

export const fieldWithTag = (draft: Draft, tag: string | undefined) =>
  draft.fields.find((field) => tag !== undefined && attributeOf(draft, field, "tag") === tag);

export const addFixField = (draft: Draft, name: string, tag: string, fixType: string) =>
  addEntry(draft, "fields", { name, type: FIX_TYPES.get(fixType)?.[0], attributes: tagged(tag, fixType) });

/** `code` is a message's MsgType, or the tag of a group's counter. */
export function addFixMessage(draft: Draft, name: string, kind: FixMessageKind, code: string): Draft {
  const entity = text("entity_type", kind);
  if (kind !== "Message") {
    const attributes = kind === "Group" ? [entity, ...tagged(code, "NUMINGROUP")] : [entity];
    return addEntry(draft, "messages", { name, attributes });
  }
  const envelope = ["header", "trailer"].flatMap((part) => named(draft.messages, part) ?? []);
  const added = addEntry(draft, "messages", {
    name,
    attributes: [entity, { name: "IsAdmin", type: "Boolean", text: "false" }, text("MessageType", code)],
    members: envelope.map((part) => ({ name: part.name, target: part.key, required: true })),
  });
  const types = named(draft.fields, "MsgType");
  if (!types?.values.length || types.values.some((value) => value.text === code)) return added;
  const value = { name: freeName(toIdentifier(name), types.values), text: code };
  return addConstant(added, { key: types.key, list: "values" }, value);
}

/** A message's field that refers to `target`. A FIX group is a collection, under the name of its counter. */
export function memberReferringTo(draft: Draft, target: DraftEntry): NewEntry {
  const isGroup = attributeOf(draft, target, "entity_type") === "Group";
  const counter = isGroup ? fieldWithTag(draft, attributeOf(draft, target, "tag")) : undefined;
  return { name: (counter ?? target).name, target: target.key, isCollection: isGroup };
}

/** After the field `after`, or else last, but never behind a trailer. Its name is made one that the message lacks. */
export function addMember(draft: Draft, messageKey: number, member: NewEntry, after?: number): Draft {
  const message = entryAt(draft, messageKey);
  if (!message) return draft;
  const { members } = message;
  const last = members.at(-1);
  const end = members.length - (last && attributeOf(draft, last, "entity_type") === "Trailer" ? 1 : 0);
  const place = Math.min(members.findIndex(({ key }) => key === after) + 1 || end, end);
  const taken = heldMembersOf(draft, message).map(({ entry }) => entry);
  return addEntry(draft, messageKey, { ...member, name: freeName(member.name, taken) }, place);
}

/** The root name of a copy saved as `title`. A FIX dictionary tells its version by its name, so that is kept. */
export function nameOfCopy(name: string, title: string): string {
  const wanted = toIdentifier(title).replace(/^\d/, "_$&");
  const version = RegExp(`${FIX_VERSION_IN_NAME.source}(?:_SP\\d)?`).exec(name)?.[0];
  if (!version || /FIX_?[45]_?\d(?:_?SP\d)?/i.exec(wanted)?.[0] === version) return wanted;
  // Any other version in the title would be found first.
  return `${wanted.replace(/(FIX)_?([45])/gi, "$1v$2")}_${version}`;
}
