import { type Match, matcherOf, RANKS } from "../search.ts";
import type { Draft, DraftEntry } from "./draft.ts";
import { attributeOf } from "./inheritance.ts";

export interface Found extends Match {
  entry: DraftEntry;
  /** The field of the message that matched, where the message itself did not. */
  member?: DraftEntry;
}

/** Values are looked for where they are written, and not again in each field that inherits them. */
export function entryMatcher(draft: Draft, query: string): (entry: DraftEntry) => Match | undefined {
  const match = matcherOf(query);
  const mayBeTag = /^\s*\d/.test(query);
  return (entry) =>
    match({
      name: entry.name,
      tag: mayBeTag ? attributeOf(draft, entry, "tag") : undefined,
      messageType: entry.kind === "message" ? attributeOf(draft, entry, "MessageType") : undefined,
      values: () => entry.values.map(({ name, text }) => [name, text]),
    });
}

/** The best first; messages that only hold a match come last. */
export function searchEntries(draft: Draft, entries: readonly DraftEntry[], query: string): Found[] {
  if (!query.trim()) return entries.map((entry) => ({ entry, rank: RANKS.exact }));
  const match = entryMatcher(draft, query);

  function bestMember({ members }: DraftEntry): Found | undefined {
    let best: Found | undefined;
    for (const entry of members) {
      const own = match(entry);
      const found = own ? { ...own, entry } : bestMember(entry);
      if (found && (!best || found.rank < best.rank)) best = found;
    }
    return best;
  }

  const found = entries.flatMap((entry): Found | [] => {
    const own = match(entry);
    if (own) return { ...own, entry };
    const best = bestMember(entry);
    return best ? { entry, member: best.entry, rank: RANKS.mention + best.rank, note: `has ${best.entry.name}` } : [];
  });
  return found.sort((one, other) => one.rank - other.rank);
}
