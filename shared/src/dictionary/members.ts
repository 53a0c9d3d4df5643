import type { FieldDefinition, MessageDefinition } from "./model.ts";

/** Parts whose members stand inline on the wire, and so may be named as the message's own. */
const INLINE_PARTS = new Set<unknown>(["Component", "Header", "Trailer"]);

export const isInline = ({ message, isCollection }: FieldDefinition) =>
  !isCollection && INLINE_PARTS.has(message?.attributes.get("entity_type"));

/** The fields to step through, ending with the member itself. */
export type MemberPath = readonly FieldDefinition[];

const known = new WeakMap<MessageDefinition, Map<string, MemberPath[]>>();

/**
 * Every name that can be a column of the message. A field of its own has one path; a member of its components has
 * one for each place that it stands in, and is ambiguous when there are several.
 */
export function membersOf(message: MessageDefinition): ReadonlyMap<string, readonly MemberPath[]> {
  const cached = known.get(message);
  if (cached) return cached;
  const members = new Map<string, MemberPath[]>();
  for (const [name, field] of message.fields) members.set(name, [[field]]);
  // Set before descending: containment may be cyclic.
  known.set(message, members);
  for (const part of message.fields.values()) {
    if (!part.message || !isInline(part)) continue;
    for (const [name, paths] of [...membersOf(part.message)]) {
      if (message.fields.has(name)) continue;
      const longer = paths.slice(0, 2).map((path) => [part, ...path]);
      members.set(name, [...(members.get(name) ?? []), ...longer]);
    }
  }
  return members;
}

export const describePath = (path: MemberPath) => path.map(({ name }) => name).join(".");
