import { printParseErrorCode, visit } from "jsonc-parser";
import { type Data, type SourceText, type Tree, TreeBuilder } from "./tree.ts";

const FAULTS: Partial<Record<ReturnType<typeof printParseErrorCode>, string>> = {
  InvalidSymbol: "keys and text need straight double quotes",
  InvalidNumberFormat: "a number is malformed",
  PropertyNameExpected: "a key in double quotes is missing",
  ValueExpected: "a value is missing",
  ColonExpected: "a colon is missing",
  CommaExpected: "a comma is missing",
  CloseBraceExpected: "a closing } is missing",
  CloseBracketExpected: "a closing ] is missing",
  EndOfFileExpected: "something follows the last value",
  UnexpectedEndOfString: "a closing quote is missing",
  InvalidEscapeCharacter: "a backslash must be written twice",
  InvalidCharacter: "a tab or another control character inside quotes must be escaped",
};

/** Comments and trailing commas are let through: they can mean only one thing. */
export function parseJson(source: SourceText): Tree {
  const builder = new TreeBuilder(source);
  visit(
    source.text,
    {
      onObjectBegin: (offset) => builder.begin("map", offset),
      onArrayBegin: (offset) => builder.begin("list", offset),
      onObjectEnd: () => builder.end(),
      onArrayEnd: () => builder.end(),
      onObjectProperty: (key, offset) => builder.key(key, offset),
      onLiteralValue(value: unknown, offset, length) {
        const text = typeof value === "string" ? value : source.text.slice(offset, offset + length);
        builder.add(value === null ? { kind: "null", offset } : { kind: "text", offset, text });
      },
      onError(code, offset) {
        const isSpace = source.text[offset] === "\u00a0";
        const cause = isSpace
          ? "this is a no-break space"
          : (FAULTS[printParseErrorCode(code)] ?? "it is malformed here");
        throw source.error(offset, `This is not valid JSON: ${cause}.`);
      },
    },
    { allowTrailingComma: true, allowEmptyContent: true },
  );
  if (!builder.root) throw source.error(0, "The file is empty.");
  return builder.root;
}

function format(data: Data, indent: string): string {
  if (typeof data !== "object") return JSON.stringify(data);
  const inner = `${indent}  `;
  const [open, close] = "get" in data ? "{}" : "[]";
  const parts =
    "get" in data
      ? Array.from(data, ([key, value]) => `${JSON.stringify(key)}: ${format(value, inner)}`)
      : data.map((item) => format(item, inner));
  return parts.length ? `${open}\n${inner}${parts.join(`,\n${inner}`)}\n${indent}${close}` : `${open}${close}`;
}

export const formatJson = (data: Data) => `${format(data, "")}\n`;
