// How the editor and the Help page find a message or a field.

export interface Searchable {
  name: string;
  tag?: string;
  messageType?: string;
  /** Asked for only when the rest does not match. */
  values?(): Iterable<readonly [name: string, text: string]>;
}

/** From the best. */
export const RANKS = { exact: 0, start: 1, part: 2, value: 3, mention: 4 } as const;

export interface Match {
  rank: number;
  /** What matched, where that is not plain to see. */
  note?: string;
}

/** So that "partially filled" finds PARTIALLY_FILLED, and "timeout" #timeout. */
const squash = (text: string) => text.toLowerCase().replace(/[\s_#-]/g, "");

/** Takes a part of a name, a tag, a MsgType, a value or its name, or `54=1`. */
export function matcherOf(query: string): (item: Searchable) => Match | undefined {
  const typed = query.trim();
  const wanted = squash(typed) || typed;
  const [, pairTag, pairValue] = /^(\d+)=(.*)$/.exec(typed) ?? [];

  function matchValue({ values }: Searchable, isWanted: (name: string, text: string) => boolean, rank: number) {
    for (const [name, text] of values?.() ?? []) if (isWanted(name, text)) return { rank, note: `${name} = ${text}` };
  }

  return (item) => {
    if (pairTag) {
      if (pairTag === "35" && item.messageType === pairValue) return { rank: RANKS.exact };
      if (item.tag !== pairTag) return undefined;
      return matchValue(item, (_, text) => text === pairValue, RANKS.start) ?? { rank: RANKS.part };
    }
    const name = squash(item.name);
    if (name === wanted || item.tag === typed || item.messageType === typed) return { rank: RANKS.exact };
    if (name.includes(wanted)) return { rank: name.startsWith(wanted) ? RANKS.start : RANKS.part };
    return matchValue(item, (valueName, text) => text === typed || squash(valueName).includes(wanted), RANKS.value);
  };
}
