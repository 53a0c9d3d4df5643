import { type Draft, type DraftConstant, type DraftEntry, ROOT_KEY } from "./editing/draft.ts";
import type { Dictionary } from "./model.ts";
import { sourceOf } from "./resolve.ts";
import { allEntries, type Constant, type DictionarySource, type Entry } from "./source.ts";

/** A dictionary as it was written, ready to edit. */
export function draftOf(dictionary: Dictionary): Draft {
  const source = sourceOf(dictionary);
  if (!source) throw new Error(`The dictionary ${dictionary.name} was not read from a file, so it cannot be edited.`);
  let nextKey = ROOT_KEY + 1;
  const keys = new Map(Array.from(allEntries([...source.fields, ...source.messages]), (entry) => [entry, nextKey++]));
  const constants = (list: Constant[]): DraftConstant[] =>
    list.map(({ name, type, text }) => ({ key: nextKey++, name, type, text }));
  const entryOf = (entry: Entry): DraftEntry => {
    const { line, column, target, ...rest } = entry;
    return {
      ...rest,
      key: keys.get(entry) ?? ROOT_KEY,
      target: target && keys.get(target),
      attributes: constants(entry.attributes),
      values: constants(entry.values),
      members: entry.members.map(entryOf),
    };
  };
  const { name, description, attributes, fields, messages } = source;
  const parts = { attributes: constants(attributes), fields: fields.map(entryOf), messages: messages.map(entryOf) };
  return { name, description, ...parts, nextKey };
}

export function sourceOfDraft({ name, description, attributes, fields, messages }: Draft): DictionarySource {
  const made = new Map<number, { entry: Entry; target?: number }>();
  const entryOf = ({ target, attributes, values, members, ...rest }: DraftEntry): Entry => {
    const entry = { ...rest, attributes: [...attributes], values: [...values], members: members.map(entryOf) };
    made.set(rest.key, { entry, target });
    return entry;
  };
  const parts = { attributes: [...attributes], fields: fields.map(entryOf), messages: messages.map(entryOf) };
  for (const { entry, target } of made.values()) if (target !== undefined) entry.target = made.get(target)?.entry;
  return { key: ROOT_KEY, name: name.trim(), description, ...parts };
}
