import type { InputFile } from "../files/input-file.ts";
import { readTree, type TreeDocument } from "../files/read-tree.ts";
import { decodeText } from "../files/text.ts";
import { TREE_KINDS } from "../files/tree.ts";
import { formatYaml } from "../files/yaml.ts";
import type { VariableSet } from "./parse-settings.ts";

/** Tells variable sets from the matrices and dictionaries that may share their folder. */
export function looksLikeVariableSets({ root }: TreeDocument): boolean {
  return root.kind === "map" && root.members.get("name")?.kind !== "text";
}

export function variableSetsIn({ root, source }: TreeDocument): Map<string, VariableSet> {
  const shape = 'as in uat: {port: "9001"}';
  if (root.kind !== "map") throw source.error(root.offset, `Variable sets are objects by name, ${shape}.`);
  const sets = new Map<string, VariableSet>();
  for (const [key, set] of root.members) {
    const setName = key.trim();
    if (!setName) throw source.error(set.offset, "A variable set has no name.");
    if (sets.has(setName)) throw source.error(set.offset, `There are two variable sets named "${setName}".`);
    if (set.kind !== "map") throw source.error(set.offset, `The set "${setName}" must hold variables, ${shape}.`);
    const variables = new Map<string, [string, string]>();
    for (const [written, value] of set.members) {
      const name = written.trim();
      const fault = (cause: string) => source.error(value.offset, `The variable "${name}" of "${setName}" ${cause}.`);
      if (!name) throw fault("has no name");
      if (variables.has(name.toLowerCase())) throw fault("is there twice: names ignore case");
      if (value.kind === "list" || value.kind === "map") throw fault(`is ${TREE_KINDS[value.kind]}, not a plain value`);
      if (value.kind === "null" && value.comment) throw fault("is blank, since # starts a comment: quote the value");
      if (value.kind === "null" || !value.text.trim()) throw fault("is blank");
      variables.set(name.toLowerCase(), [name, value.text.trim()]);
    }
    sets.set(setName, Object.fromEntries(variables.values()));
  }
  return sets;
}

/** A YAML or JSON file of `set: {variable: value}`. Throws InputError. */
export const readVariableSets = (file: InputFile) => variableSetsIn(readTree(file.name, decodeText(file)));

export function writeVariableSets(sets: ReadonlyMap<string, VariableSet>): string {
  return formatYaml(new Map(Array.from(sets, ([name, variables]) => [name, new Map(Object.entries(variables))])));
}
