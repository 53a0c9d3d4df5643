import { quoteValue, ValueError } from "../../message/index.ts";
import { checkLength, joinTexts } from "../limits.ts";
import { spend } from "../work.ts";
import { type Pattern, patternOf } from "./index.ts";
import { Matcher } from "./matcher.ts";

function* matchesOf(pattern: Pattern, text: string): Generator<[start: number, end: number, bounds: number[]]> {
  const matcher = new Matcher(pattern, text);
  for (let bounds = matcher.find(0); bounds; ) {
    const [start = 0, end = 0] = bounds;
    yield [start, end, bounds];
    bounds = matcher.find(end > start ? end : end + 1);
  }
}

/** Plain texts, and the numbers of the groups that `$1` and `${name}` stand for. */
function readReplacement(replacement: string, { groupCount, groupsByName }: Pattern): (string | number)[] {
  spend(replacement.length * 10);
  return Array.from(replacement.matchAll(/\\(.)|\$(\d+)|\$\{(\w+)\}|([^\\$]+)|./gs)).flatMap((match) => {
    const [typed, escaped, digits = "", name = "", plain = escaped] = match;
    if (plain) return [plain];
    let length = 1;
    while (length < Math.min(digits.length, 9) && Number(digits.slice(0, length + 1)) <= groupCount) length++;
    const index = digits ? Number(digits.slice(0, length)) : groupsByName.get(name);
    if (index === undefined || index > groupCount) {
      throw new ValueError(`${quoteValue(typed)} in the replacement names no group.`);
    }
    return [index, digits.slice(length)];
  });
}

export function replaceMatches(text: string, source: string, replacement: string, howMany: "all" | "first"): string {
  const pattern = patternOf(source);
  let parts: (string | number)[] | undefined;
  let [result, copied] = ["", 0];
  for (const [start, end, bounds] of matchesOf(pattern, text)) {
    parts ??= readReplacement(replacement, pattern);
    spend(parts.length * 5);
    const filled = parts.map((part) =>
      typeof part === "string" ? part : text.slice(bounds[2 * part], bounds[2 * part + 1]),
    );
    result += text.slice(copied, start) + joinTexts(filled);
    checkLength(result.length);
    copied = end;
    if (howMany === "first") break;
  }
  return result + text.slice(copied);
}

/** As Java: a limit of 0 drops the empty pieces at the end, and a negative one keeps them. */
export function splitAtMatches(text: string, source: string, limit = 0): string[] {
  const pieces: string[] = [];
  let copied = 0;
  for (const [start, end] of matchesOf(patternOf(source), text)) {
    if (pieces.length === limit - 1) break;
    if (end > 0) pieces.push(text.slice(copied, start));
    copied = end;
  }
  pieces.push(text.slice(copied));
  while (limit === 0 && text && pieces.at(-1) === "") pieces.pop();
  return pieces;
}
