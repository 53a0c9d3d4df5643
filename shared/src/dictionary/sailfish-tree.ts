import type { TreeDocument } from "../files/read-tree.ts";
import { type Data, TREE_KINDS, type Tree } from "../files/tree.ts";
import { didYouMean } from "../problems/index.ts";
import {
  type Constant,
  type DictionarySource,
  type Entry,
  type Faults,
  FLAGS,
  javaTypeOf,
  readType,
} from "./source.ts";

// Sailfish's dictionaries in JSON and YAML, where references go by name.

const ROOT_KEYS = ["name", "description", "attributes", "fields", "messages"];
const ENTRY_KEYS = ["type", "reference", "description", "defaultValue", ...FLAGS, "attributes", "values", "fields"];
const SHORT_KEYS = new Map([
  ["ref", "reference"],
  ["desc", "description"],
]);

/**
 * What each reference leads to. A name is enough unless a field and a message share it or the target is nested,
 * which XML allows; then it is a path such as `messages/Order/Side`.
 */
function referenceTargets({ fields, messages }: DictionarySource): Map<string, Entry> {
  const targets = new Map<string, Entry>();
  const addPaths = (entries: Entry[], parent: string) => {
    for (const entry of entries) {
      const path = `${parent}/${entry.name}`;
      if (!targets.has(path)) targets.set(path, entry);
      addPaths(entry.members, path);
    }
  };
  const messageNames = new Set(messages.map(({ name }) => name));
  const shared = new Set(fields.map(({ name }) => name).filter((name) => messageNames.has(name)));
  for (const entry of [...fields, ...messages]) if (!shared.has(entry.name)) targets.set(entry.name, entry);
  addPaths(fields, "fields");
  addPaths(messages, "messages");
  return targets;
}

class TreeReader {
  private readonly references: [Entry, string][] = [];

  constructor(
    private readonly document: TreeDocument,
    private readonly faults: Faults,
  ) {}

  read(): DictionarySource {
    const { root } = this.document;
    const keys = this.keys(root, "A dictionary", ROOT_KEYS);
    this.faults.throwIfAny();
    const source: DictionarySource = {
      name:
        this.text(keys, "name")?.trim() || (this.faults.error(this.at(root), 'The dictionary has no "name".') ?? ""),
      description: this.text(keys, "description"),
      attributes: this.constants(keys, "attributes"),
      fields: this.entries(keys, "fields", "field"),
      messages: this.entries(keys, "messages", "message"),
      ...this.at(root),
    };
    this.link(referenceTargets(source));
    return source;
  }

  private link(targets: Map<string, Entry>): void {
    for (const [entry, name] of this.references) {
      entry.target = targets.get(name) ?? targets.get(name.trim());
      if (entry.target) continue;
      if (targets.has(`fields/${name}`)) {
        this.faults.error(entry, `"${name}" is a field and a message: write "fields/${name}" or "messages/${name}".`);
      } else if (!this.faults.hasEnoughWarnings) {
        const guess = this.faults.guess(name, targets.keys());
        this.faults.warning(
          entry,
          `Nothing is named "${name}", so the reference of "${entry.name}" is ignored.${guess}`,
        );
      }
    }
  }

  private at = ({ offset }: Tree) => this.document.source.positionOf(offset);

  private members(tree: Tree | undefined, what: string): ReadonlyMap<string, Tree> {
    if (tree?.kind === "map") return tree.members;
    if (tree && tree.kind !== "null")
      this.faults.error(this.at(tree), `${what} must be an object, not ${TREE_KINDS[tree.kind]}.`);
    return new Map();
  }

  private keys(tree: Tree, what: string, allowed: string[]): Map<string, Tree> {
    const keys = new Map<string, Tree>();
    for (const [written, value] of this.members(tree, what)) {
      const key = SHORT_KEYS.get(written) ?? written;
      if (!allowed.includes(key))
        this.faults.error(this.at(value), `${what} has no key "${written}".${didYouMean(written, allowed)}`);
      else if (keys.has(key)) this.faults.error(this.at(value), `${what} has its ${key} twice.`);
      keys.set(key, value);
    }
    return keys;
  }

  private text(keys: Map<string, Tree>, key: string): string | undefined {
    const tree = keys.get(key);
    if (!tree || tree.kind === "null") return undefined;
    if (tree.kind === "text") return tree.text;
    return this.faults.error(this.at(tree), `"${key}" must be a plain value, not ${TREE_KINDS[tree.kind]}.`);
  }

  private type(keys: Map<string, Tree>) {
    const tree = keys.get("type");
    return tree && readType(this.text(keys, "type"), this.at(tree), this.faults);
  }

  private constants(parent: Map<string, Tree>, key: string): Constant[] {
    return Array.from(this.members(parent.get(key), `"${key}"`), ([name, tree]) => {
      if (tree.kind === "text") return { name, text: tree.text, ...this.at(tree) };
      const keys = this.keys(tree, `"${name}"`, ["type", "value"]);
      return { name, type: this.type(keys), text: this.text(keys, "value") ?? "", ...this.at(tree) };
    });
  }

  private entries(parent: Map<string, Tree>, key: string, kind?: Entry["kind"]): Entry[] {
    return Array.from(this.members(parent.get(key), `"${key}"`), ([name, tree]) => {
      const keys = this.keys(tree, `"${name}"`, ENTRY_KEYS);
      const members = this.entries(keys, "fields");
      const entry: Entry = {
        kind: kind ?? (members.length ? "message" : "field"),
        name,
        description: this.text(keys, "description"),
        type: this.type(keys),
        defaultValue: this.text(keys, "defaultValue"),
        attributes: this.constants(keys, "attributes"),
        values: this.constants(keys, "values"),
        members,
        ...this.at(tree),
      };
      if (kind === "field" && members.length)
        this.faults.error(entry, `"${name}" has fields, so it belongs under "messages".`);
      for (const flag of FLAGS) {
        const text = this.text(keys, flag) ?? "false";
        if (/^(true|yes)$/i.test(text)) entry[flag] = true;
        else if (!/^(false|no)$/i.test(text)) this.faults.error(entry, `${flag} must be true or false, not "${text}".`);
      }
      const reference = this.text(keys, "reference");
      if (reference !== undefined) this.references.push([entry, reference]);
      return entry;
    });
  }
}

export const readSailfishTree = (document: TreeDocument, faults: Faults) => new TreeReader(document, faults).read();

/** An object of the members that say something. */
function objectOf(members: Record<string, Data | undefined>): Data {
  const isSet = (value?: Data) => value !== undefined && value !== false && !(value instanceof Map && !value.size);
  return new Map(Object.entries(members).filter((member): member is [string, Data] => isSet(member[1])));
}

export function writeSailfishTree(source: DictionarySource): Data {
  // Reversed, so that each entry keeps its first and shortest reference.
  const references = new Map([...referenceTargets(source)].reverse().map(([name, entry]) => [entry, name]));
  const constants = (list: Constant[]): Data =>
    new Map(list.map(({ name, type, text }) => [name, objectOf({ type: type && javaTypeOf(type), value: text })]));
  const entries = (list: Entry[]): Data => new Map(list.map((entry) => [entry.name, entryData(entry)]));

  function entryData(entry: Entry): Data {
    const { type, target, description, defaultValue, required, isCollection, isServiceName } = entry;
    return objectOf({
      type: type && javaTypeOf(type),
      reference: target && references.get(target),
      description,
      defaultValue,
      required,
      isCollection,
      isServiceName,
      attributes: constants(entry.attributes),
      values: constants(entry.values),
      fields: entries(entry.members),
    });
  }

  const { name, description, attributes, fields, messages } = source;
  return objectOf({
    name,
    description,
    attributes: constants(attributes),
    fields: entries(fields),
    messages: entries(messages),
  });
}
