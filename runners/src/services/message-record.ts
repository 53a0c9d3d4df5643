import { toPlainFields } from "@tarpon/shared/message";
import type { MessageRecord } from "@tarpon/shared/report";
import type { Crossing } from "./managed-service.ts";

/** A message as reports and stores hold it, with its secrets masked. */
export function toMessageRecord({ service, at, traffic, secretFields }: Crossing, id: number): MessageRecord {
  const { direction, peer, admin, message, raw, rejected } = traffic;
  const isSent = direction === "sent";
  const record: MessageRecord = {
    id,
    at,
    service,
    direction,
    from: isSent ? service : peer,
    to: isSent ? peer : service,
    admin,
    namespace: message.namespace,
    name: message.name,
    fields: traffic.plainFields?.() ?? toPlainFields(message, secretFields),
    raw,
  };
  if (rejected !== undefined) record.rejected = rejected;
  return record;
}
