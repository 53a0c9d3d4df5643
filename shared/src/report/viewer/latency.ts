import type { MessageRecord } from "../model.ts";
import type { RecordList } from "../record-list.ts";

/** How many messages back a reply's cause is looked for. */
const LOOK_BACK = 500;

/** For a received message, the microseconds since its service last sent one of its kind, admin or application. */
export async function latencyOf(list: RecordList<"messages">, position: number, message: MessageRecord) {
  if (message.direction === "sent") return undefined;
  for (let back = 1; back <= LOOK_BACK; back++) {
    const earlier = await list.at(position - back);
    if (!earlier) break;
    const isCause = earlier.direction === "sent" && earlier.service === message.service && earlier.to === message.from;
    if (isCause && earlier.admin === message.admin) return message.at - earlier.at;
  }
  return undefined;
}
