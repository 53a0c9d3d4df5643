import { isInline, membersOf } from "../dictionary/members.ts";
import type { FieldDefinition, MessageDefinition } from "../dictionary/model.ts";

/** What a row that sends or expects a message starts with. */
export const LEADING_COLUMNS = ["#action", "#reference", "#service_name", "#message_type", "#timeout"];

/** The service fills these in. */
export const isEnvelope = ({ message }: FieldDefinition) =>
  message?.attributes.get("entity_type") === "Header" || message?.attributes.get("entity_type") === "Trailer";

/**
 * A message's fields as the columns of a matrix. A component gives its members, unless one of them could not be told
 * from a namesake. A required component that requires none of its members gives its first, as Instrument does Symbol.
 */
export function columnsOf(message: MessageDefinition, which: "all" | "required"): string[] {
  const paths = membersOf(message);
  const opened = new Set([message]);

  /** Undefined when one of the fields cannot be a column of the message. */
  function columnsIn(part: MessageDefinition): string[] | undefined {
    const fields = [...part.fields.values()].filter((field) => !isEnvelope(field));
    const wanted = which === "all" ? fields : fields.filter(({ required }) => required);
    const columns = (wanted.length || part === message ? wanted : fields.slice(0, 1)).map(columnsFor);
    return columns.every((each) => each !== undefined) ? columns.flat() : undefined;
  }

  function columnsFor(field: FieldDefinition): string[] | undefined {
    const part = isInline(field) ? field.message : undefined;
    const members = part && !opened.has(part) && opened.add(part) ? columnsIn(part) : undefined;
    const [path, rival] = paths.get(field.name) ?? [];
    return members ?? (!rival && path?.at(-1) === field ? [field.name] : undefined);
  }

  return columnsIn(message) ?? [];
}
