import type { MessageRecord } from "../model.ts";
import type { RecordList } from "../record-list.ts";

/** How many messages back a reply's cause is looked for. */
const LOOK_BACK = 500;

export interface Latency {
  /** Microseconds since the message before it, listed or not. */
  gap?: number;
  /** For a received message, microseconds since its service last sent one of its kind, admin or application. */
  reply?: number;
}

export async function latencyOf(
  list: RecordList<"messages">,
  position: number,
  message: MessageRecord,
): Promise<Latency> {
  const previous = await list.at(position - 1);
  const gap = previous && message.at - previous.at;
  if (message.direction === "sent") return { gap };
  for (let back = 1; back <= LOOK_BACK; back++) {
    const earlier = await list.at(position - back);
    if (!earlier) break;
    if (earlier.direction === "sent" && earlier.service === message.service && earlier.admin === message.admin) {
      return { gap, reply: message.at - earlier.at };
    }
  }
  return { gap };
}
