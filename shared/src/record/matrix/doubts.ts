import { SOH } from "../../fix/index.ts";
import type { End } from "../flow/ends.ts";
import { allFields, type Field, labelOf, repeatedIn } from "../layout.ts";
import { nameOfValue, needsDirty, suitsType } from "./literals.ts";

// What a message has that its dictionary does not allow.

const FIRST_USER_TAG = 5000;

export const miscounts = ({ text, entries }: Field) => entries !== undefined && text !== String(entries.length);

/** Why the message takes `sendDirty`, a sentence for each field. */
export function whyDirty(fields: readonly Field[], type: string, end: End): string[] {
  const reasons: string[] = [];
  const twice = repeatedIn(fields);
  if (twice) reasons.push(`${labelOf(twice)} is repeated`);
  for (const field of allFields(fields)) {
    const { definition, text, tag, entries } = field;
    if (!definition) reasons.push(`${labelOf(field)} is not in the dictionary's ${type}`);
    else if (miscounts(field)) reasons.push(`${labelOf(field)} is not the number of its entries`);
    else if (entries) continue;
    else if (needsDirty(text, definition) || (text.includes(SOH) && !end.layout.lengthTags.has(tag))) {
      reasons.push(`${labelOf(field)} has an unusual value`);
    }
  }
  return reasons;
}

function isListed({ text, definition }: Field): boolean {
  if (!definition?.values.size || definition.type === "Boolean") return true;
  if (String(definition.attributes.get("allowOtherValues")) === "true" || nameOfValue(text, definition)) return true;
  const words = definition.type === "Integer" ? [String(Number(text))] : text.split(" ");
  return words.every((word) => nameOfValue(word, definition));
}

/** Why the service would reject the message before any row saw it, a sentence for each field. */
export function whyRefused(fields: readonly Field[], type: string, end: End): string[] {
  const reasons: string[] = [];
  const unless = (field: Field, fault: string, setting: string, wanted: boolean) => {
    if (!end.flag("rejectInvalidMessage", true) || end.flag(setting, !wanted) === wanted) return;
    reasons.push(
      `${labelOf(field)} ${fault}, so "${end.name}" will reject the message. Set its ${setting} to ${wanted}.`,
    );
  };
  const twice = repeatedIn(fields);
  if (twice) unless(twice, "is repeated", "duplicateTagsAllowed", true);
  for (const field of allFields(fields)) {
    const { definition, text, tag, entries } = field;
    const foreign = `is not in the dictionary's ${type}`;
    if (!definition && tag >= FIRST_USER_TAG) unless(field, foreign, "validateUserDefinedFields", false);
    else if (!definition) unless(field, foreign, "allowUnknownMsgFields", true);
    else if (!text) unless(field, "is empty", "validateFieldsHaveValues", false);
    else if (entries ? Number(text) !== entries.length : !suitsType(text, definition)) {
      unless(field, "is malformed", "rejectInvalidMessage", false);
    } else if (!entries && !isListed(field)) {
      unless(field, "has a value that the dictionary does not list", "validateFieldsOutOfRange", false);
    }
  }
  return reasons;
}
