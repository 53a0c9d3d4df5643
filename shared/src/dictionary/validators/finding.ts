import type { FieldDefinition, MessageDefinition } from "../model.ts";
import { entryOf } from "../resolve.ts";
import type { Position } from "../source.ts";

export type FindingType =
  | "ERR_NAME"
  | "ERR_ATTRIBUTES"
  | "ERR_VALUES"
  | "ERR_DEFAULT_VALUE"
  | "ERR_DUPLICATE_NAME"
  | "ERR_FIELD_TYPE"
  | "ERR_REQUIRED_FIELD";

export interface Finding extends Position {
  level: "DICTIONARY" | "MESSAGE" | "FIELD";
  type: FindingType;
  messageName?: string;
  fieldName?: string;
  message: string;
}

/** What a finding is about; the dictionary itself when neither is set. */
export interface Subject {
  message?: MessageDefinition;
  field?: FieldDefinition;
}

export function findingOn({ message, field }: Subject, type: FindingType, text: string): Finding {
  const definition = field ?? message;
  const { line, column, key } = (definition && entryOf(definition)) ?? {};
  const path = [message?.name, field?.name].filter(Boolean).join(".");
  return {
    level: field ? "FIELD" : message ? "MESSAGE" : "DICTIONARY",
    type,
    messageName: message?.name,
    fieldName: field?.name,
    line,
    column,
    key,
    message: path ? `${path}: ${text}` : text,
  };
}
