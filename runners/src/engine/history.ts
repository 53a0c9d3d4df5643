import type { FieldDefinition, MessageDefinition } from "@tarpon/shared/dictionary";
import { MapMessage, type PlainFields, type PlainValue, tryParseScalar, type Value } from "@tarpon/shared/message";
import type { MessageRecord } from "@tarpon/shared/report";

export interface HistoryQuery {
  service: string;
  /** The message type. */
  name: string;
  /** Epoch microseconds, both included. */
  fromMicros?: number;
  toMicros?: number;
}

/** Long-term storage, for `retrieve` and `countStored`. It holds none of the run's own messages. */
export interface MessageHistory {
  /** Newest first. It throws on coming to a time for which a match may be missing. */
  search(query: HistoryQuery): AsyncIterable<MessageRecord>;
}

function revivedValue(value: PlainValue, field: FieldDefinition | undefined): Value {
  if (value === null) return value;
  if (typeof value === "string") return (field?.type && tryParseScalar(value, field.type)) ?? value;
  return Array.isArray(value) ? value.map((entry) => revivedValue(entry, field)) : revive(value, field?.message);
}

/** Gives stored text its dictionary types back. */
export function revive(fields: PlainFields, definition: MessageDefinition | undefined): MapMessage {
  const message = new MapMessage(definition?.name, definition?.namespace);
  for (const [name, value] of Object.entries(fields))
    message.set(name, revivedValue(value, definition?.fields.get(name)));
  return message;
}
