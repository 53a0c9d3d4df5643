import { type Seen, shareAnId, shareAValue } from "./seen.ts";

/** How many of a case's latest requests are kept, and how many outlast it. */
const OF_THIS_CASE = 1000;
const OF_EARLIER_CASES = 200;

// biome-ignore lint/suspicious/noControlCharactersInRegex: SOH parts the fields of FIX.
const MSG_SEQ_NUM = /\x0134=0*(\d+)\x01/;

/** A message that a row sent. */
export interface Request {
  message: Seen;
  row: number;
  caseOrder: number;
  /** Epoch microseconds. */
  at: number;
}

/** From the bytes, so that a dirty message has one too. */
export const sequenceNumberOf = ({ message }: Request) => MSG_SEQ_NUM.exec(message.traffic.raw)?.[1];

export class Requests {
  private kept: Request[] = [];

  /** The message id of the latest. */
  get lastId(): number {
    return this.kept.at(-1)?.message.id ?? 0;
  }

  add(request: Request): void {
    if (this.kept.push(request) >= 2 * OF_THIS_CASE) this.kept = this.kept.slice(-OF_THIS_CASE);
  }

  endCase(): void {
    if (this.kept.length > OF_EARLIER_CASES) this.kept = this.kept.slice(-OF_EARLIER_CASES);
  }

  ofCase(order: number): Request[] {
    return this.kept.slice(-OF_THIS_CASE).filter(({ caseOrder }) => caseOrder === order);
  }

  /** The latest request before the message that it names: by RefSeqNum(45), or else by an id. */
  namedBy({ id, service, ids }: Seen, sequenceNumber: string | undefined): Request | undefined {
    const latest = (holds: (request: Request) => boolean) =>
      this.kept.findLast((request) => request.message.id < id && holds(request));
    if (sequenceNumber) {
      return latest((each) => each.message.service === service && sequenceNumberOf(each) === sequenceNumber);
    }
    if (!ids.length) return undefined;
    // Two clients may use the same id.
    return (
      latest(({ message }) => message.service === service && shareAnId(ids, message.ids)) ??
      latest(({ message }) => shareAnId(ids, message.ids)) ??
      latest(({ message }) => shareAValue(ids, message.ids))
    );
  }

  lastBefore(messageId: number, service?: string): Request | undefined {
    return this.kept.findLast(({ message }) => message.id < messageId && (!service || message.service === service));
  }
}
