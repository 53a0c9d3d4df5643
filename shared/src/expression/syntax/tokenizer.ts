import { quoteValue } from "../../message/index.ts";
import { ExpressionError, type Reference } from "../model.ts";
import { CLOSING_QUOTES, endOfString, readReference } from "./markers.ts";

export interface Token {
  /** A `function` is all of `#{plugin:Class.name`, and its text the bare name. An `invalid` one's text says why. */
  kind: "number" | "string" | "word" | "symbol" | "reference" | "function" | "invalid" | "end";
  text: string;
  start: number;
  reference?: Reference;
}

const NUMBER = /0[xX][\da-fA-F]+[lL]?|(?:\d+(?:\.\d+|\.(?![\w.]))?|\.\d+)(?:[eE][+-]?\d+)?[lLdDfFBI]?/y;
const WORD = /[A-Za-z_]\w*/y;
const SYMBOL = />>>|<<|>>|<=|>=|==|!=|~=|&&|\|\||\*\*|\.\?|[-+*/%<>!~&|^?:,.;()[\]{}]/y;
const SPACE = /[\s\u200b]+/y;
const FUNCTION = /#\{\s*(?:[\w-]+[:.])*(\w+)\s*(?=\()/y;

function matchAt(pattern: RegExp, text: string, start: number): string | undefined {
  pattern.lastIndex = start;
  return pattern.test(text) ? text.slice(start, pattern.lastIndex) : undefined;
}

function malformedCall(text: string, start: number): ExpressionError {
  const end = text.indexOf("}", start);
  const cause = end < 0 ? "has no closing brace" : "is not a function call: write it as in #{name()}";
  return new ExpressionError(`${quoteValue(text.slice(start, end + 1 || undefined))} ${cause}.`, "malformedMarker");
}

function strayCharacter(char: string): string {
  if (char === "=") return 'A single "=" compares nothing: write "=="';
  const code = `U+${char.charCodeAt(0).toString(16).toUpperCase().padStart(4, "0")}`;
  return `The character ${char >= "!" && char <= "~" ? `"${char}"` : code} has no meaning outside quotes`;
}

/** Throws only for a broken marker, which Sailfish reports whatever else is wrong with the cell. */
export function tokenize(text: string): Token[] {
  const tokens: Token[] = [];
  /** Where each open `#{` starts; -1 for a plain brace. */
  const braces: number[] = [];
  let start = 0;
  const add = (kind: Token["kind"], tokenText: string, length = tokenText.length, reference?: Reference) => {
    tokens.push({ kind, text: tokenText, start, reference });
    start += length;
  };
  const addMatch = (kind: Token["kind"], pattern: RegExp) => {
    const matched = matchAt(pattern, text, start);
    if (matched) add(kind, matched);
    return matched !== undefined;
  };

  while (start < text.length) {
    const char = text.charAt(start);
    if (char === " ") start++;
    else if (text[start + 1] === "{" && (char === "$" || char === "%")) {
      const reference = readReference(text, start);
      add("reference", reference.text, reference.text.length, reference);
    } else if (text[start + 1] === "{" && char === "#") {
      FUNCTION.lastIndex = start;
      const match = FUNCTION.exec(text);
      if (!match) throw malformedCall(text, start);
      braces.push(start);
      add("function", match[1] ?? "", match[0].length);
    } else if (CLOSING_QUOTES.has(char)) {
      const end = endOfString(text, start);
      if (end >= 0) add("string", text.slice(start, end + 1));
      else {
        add("invalid", "A quote is never closed", text.length - start);
        braces.length = 0;
      }
    } else if (addMatch("word", WORD) || addMatch("number", NUMBER) || addMatch("symbol", SYMBOL)) {
      if (char === "{") braces.push(-1);
      else if (char === "}") braces.pop();
    } else {
      const space = matchAt(SPACE, text, start);
      if (space) start += space.length;
      else add("invalid", strayCharacter(char), 1);
    }
  }
  const unclosed = braces.find((at) => at >= 0);
  if (unclosed !== undefined) {
    throw new ExpressionError(`${quoteValue(text.slice(unclosed))} has no closing brace.`, "malformedMarker");
  }
  add("end", "");
  return tokens;
}
