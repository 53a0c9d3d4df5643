const PART = /\\[%_\\]|./gsu;

const sourceOf = (part: string) => (part === "_" ? "." : `\\u{${literalOf(part).codePointAt(0)?.toString(16)}}`);
const literalOf = (part: string) => (part.length === 2 && part.startsWith("\\") ? part.slice(1) : part);

/** The stretches between one `%` and the next, each as its characters and escapes. */
function stretchesOf(pattern: string): string[][] {
  const stretches: string[][] = [[]];
  for (const part of pattern.match(PART) ?? []) {
    if (part === "%") stretches.push([]);
    else stretches.at(-1)?.push(part);
  }
  return stretches;
}

/** The texts that every match holds. */
export const literalsOf = (pattern: string): string[] =>
  stretchesOf(pattern).flatMap((parts) =>
    parts
      .map((part) => (part === "_" ? "\0" : literalOf(part)))
      .join("")
      .split("\0"),
  );

/** Takes each stretch at its first place, so no pattern can make it backtrack. */
export function likeTest(pattern: string): (text: string) => boolean {
  const sources = stretchesOf(pattern).map((parts) => parts.map(sourceOf).join(""));
  const stretches = sources.flatMap((source, index) => {
    if (source === "" && sources.length > 1) return [];
    return new RegExp(index === sources.length - 1 ? `${source}$` : source, index === 0 ? "suy" : "sug");
  });
  return (text) => {
    let position = 0;
    for (const stretch of stretches) {
      stretch.lastIndex = position;
      if (!stretch.test(text)) return false;
      position = stretch.lastIndex;
    }
    return true;
  };
}
