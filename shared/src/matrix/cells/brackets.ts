export const isBracketed = (text: string) => text[0] === "[" && text.at(-1) === "]";

/** The items of `[a, ${r.Legs[0]}, #{f("x,y")}]`: split on the commas that are inside nothing else. */
export function bracketItems(text: string): string[] {
  const items: string[] = [];
  let [start, depth] = [1, 0];
  let quote = "";
  for (let index = 1; index < text.length - 1; index++) {
    const character = text[index] as string;
    if (quote) {
      if (character === "\\") index++;
      else if (character === quote) quote = "";
    } else if (character === '"' || character === "'") quote = character;
    else if ("([{".includes(character)) depth++;
    else if (")]}".includes(character)) depth--;
    else if (character === "," && depth === 0) {
      items.push(text.slice(start, index).trim());
      start = index + 1;
    }
  }
  const last = text.slice(start, -1).trim();
  return last || items.length ? [...items, last] : [];
}
