import type { Dictionary, MessageDefinition } from "../../dictionary/index.ts";
import { didYouMean } from "../../problems/index.ts";
import type { MatrixContext } from "../context.ts";
import type { Row } from "../rows.ts";

export function findDictionary(context: MatrixContext, uri: string): Dictionary | undefined {
  if (!context.dictionariesByUri.has(uri)) {
    const dictionary = context.dictionaries.find(uri);
    context.dictionariesByUri.set(uri, dictionary);
    if (dictionary) context.used.dictionaries.set(dictionary.name, dictionary);
  }
  return context.dictionariesByUri.get(uri);
}

export const noSuchDictionary = (context: MatrixContext, uri: string) => context.dictionaries.explainMissing(uri);

export function findMessageType(
  context: MatrixContext,
  row: Row,
  dictionary: Dictionary,
): MessageDefinition | undefined {
  const name = row.get("#message_type");
  const definition = dictionary.messages.get(name);
  if (definition || context.diagnostics.isFull) return definition;
  const guess = didYouMean(name, dictionary.messages.keys());
  return context.diagnostics.error(
    row,
    "#message_type",
    `The dictionary ${dictionary.name} has no message "${name}".${guess}`,
  );
}
