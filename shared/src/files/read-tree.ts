import type { Problem } from "../problems/index.ts";
import { extensionOf } from "./input-file.ts";
import { parseJson } from "./json.ts";
import type { DecodedText } from "./text.ts";
import { SourceText, type Tree } from "./tree.ts";
import { parseYaml, withPlainIndentation } from "./yaml.ts";

export interface TreeDocument {
  format: "json" | "yaml";
  root: Tree;
  source: SourceText;
  warnings: Problem[];
  isGarbled?: boolean;
}

export const hasYamlName = (file: string) => /^ya?ml$/.test(extensionOf(file));
export const startsLikeJson = (text: string) => /^\s*(?:[[{]|\/[/*])/.test(text);

/** JSON or YAML, told by content. YAML may start with a bracket too, so there the name decides. */
export function readTree(file: string, { text, warnings, isGarbled }: DecodedText): TreeDocument {
  const format = startsLikeJson(text) && !hasYamlName(file) ? "json" : "yaml";
  const source = new SourceText(file, format === "json" ? text : withPlainIndentation(text));
  return { format, root: format === "json" ? parseJson(source) : parseYaml(source), source, warnings, isGarbled };
}
