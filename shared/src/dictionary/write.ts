import { formatJson } from "../files/json.ts";
import { formatYaml } from "../files/yaml.ts";
import type { DictionaryFormat } from "./formats.ts";
import type { Dictionary } from "./model.ts";
import { sourceOf } from "./resolve.ts";
import { writeSailfishTree } from "./sailfish-tree.ts";
import { writeSailfishXml } from "./sailfish-xml.ts";

/** In Sailfish's formats, with references and inheritance as they were written. It reads back equal. */
export function writeDictionary(dictionary: Dictionary, format: DictionaryFormat): string {
  const source = sourceOf(dictionary);
  if (!source) throw new Error(`The dictionary ${dictionary.name} was not read from a file, so it cannot be written.`);
  if (format === "xml") return writeSailfishXml(source);
  return (format === "json" ? formatJson : formatYaml)(writeSailfishTree(source));
}
