import { type Finder, PASSWORD_FIELD, type SharedSecrets } from "../../../transport/masking.ts";

const TOKEN = /"[^"\\]*(?:\\.[^"\\]*)*("|\\?$)|[[\]{},]/gs;

/** Undefined while it has not ended. */
function endOfValue(text: string, start: number): number | undefined {
  let depth = 0;
  TOKEN.lastIndex = start;
  for (let token = TOKEN.exec(text); token; token = TOKEN.exec(text)) {
    const [mark, closingQuote] = token;
    if (closingQuote !== undefined && closingQuote !== '"') return undefined;
    if (mark === "[" || mark === "{") depth++;
    else if (closingQuote === undefined && depth === 0) return token.index;
    else if (mark === "]" || mark === "}") depth--;
    if (depth === 0) return TOKEN.lastIndex;
  }
  return undefined;
}

/** Hides the values of these keys. A string keeps its quotes. */
export function jsonFinder(names: readonly string[], shared: SharedSecrets): Finder {
  const opening = new RegExp(`"(?:${names.join("|")})"\\s*:`, "g");
  return ({ bytes, from, pace, hide }) => {
    const text = bytes.toString("latin1");
    opening.lastIndex = 0;
    for (let key = opening.exec(text); key; key = opening.exec(text)) {
      const start = opening.lastIndex;
      if (start < from) continue;
      const end = endOfValue(text, start);
      if (end === undefined && pace !== "end") return start;
      const quote = /^\s*"/.exec(text.slice(start, end))?.[0].length ?? 0;
      const valueEnd = end === undefined ? text.length : end - Math.sign(quote);
      hide(start + quote, valueEnd);
      if (quote && PASSWORD_FIELD.test(key[0])) shared.learnPassword(text.slice(start + quote, valueEnd));
      opening.lastIndex = end ?? text.length;
    }
    return text.length;
  };
}
