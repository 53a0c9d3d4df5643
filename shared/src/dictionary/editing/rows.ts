import { type Draft, type DraftEntry, entryAt, sectionOf } from "./draft.ts";
import { type HeldMember, heldMembersOf } from "./inheritance.ts";

/** The keys from a top-level entry down to one of its rows, which may be inherited. Empty for the dictionary itself. */
export type Trail = readonly number[];

export interface MemberRow extends HeldMember {
  trail: Trail;
  /** The message that shows it, which is `holder` unless it is inherited. */
  message: DraftEntry;
}

/** A message's fields, with those of its own embedded messages beneath them. */
export function memberRows(draft: Draft, message: DraftEntry, above: Trail = [message.key]): MemberRow[] {
  return heldMembersOf(draft, message).flatMap((member) => {
    const row = { ...member, message, trail: [...above, member.entry.key] };
    const opens = member.holder === message && member.entry.members.length > 0;
    return opens ? [row, ...memberRows(draft, member.entry, row.trail)] : [row];
  });
}

/** As much of the trail as still exists. */
export function soundTrail(draft: Draft, trail: Trail): Trail {
  const lost = trail.findIndex((key, depth) => {
    const above = entryAt(draft, trail[depth - 1]);
    return above ? !heldMembersOf(draft, above).some(({ entry }) => entry.key === key) : !entryAt(draft, key);
  });
  return lost < 0 ? trail : trail.slice(0, lost);
}

const escapeStep = (name: string) => name.replaceAll("~", "~0").replaceAll("/", "~1");

/** `messages/Order/Side`, for an address. */
export function pathOfTrail(draft: Draft, trail: Trail): string {
  const entries = trail.flatMap((key) => entryAt(draft, key) ?? []);
  return entries[0] ? pathOfNames(sectionOf(entries[0]), ...entries.map(({ name }) => name)) : "";
}

export const pathOfNames = (section: string, ...names: string[]) => [section, ...names.map(escapeStep)].join("/");

/** Follows a path as far as it leads. */
export function trailOfPath(draft: Draft, path: string): Trail {
  const [section, ...steps] = path.split("/");
  const trail: number[] = [];
  let candidates = section === "fields" ? draft.fields : draft.messages;
  for (const step of steps) {
    const entry = candidates.find(({ name }) => escapeStep(name) === step);
    if (!entry) break;
    trail.push(entry.key);
    candidates = heldMembersOf(draft, entry).map((member) => member.entry);
  }
  return trail;
}
