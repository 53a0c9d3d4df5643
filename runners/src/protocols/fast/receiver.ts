import { MapMessage, type Message, toText } from "@tarpon/shared/message";
import { type FastReceivingSettings, type FieldCondition, readMessageFilter } from "@tarpon/shared/services";
import { type ServiceHost, UNKNOWN_MESSAGE } from "../../services/service.ts";
import { SequenceWatch } from "../../transport/index.ts";
import { Context } from "./context.ts";
import { type Decoded, decodeMessage } from "./decoder.ts";
import type { Schema } from "./schema.ts";
import { trafficOf } from "./traffic.ts";
import { FastError, Reader, Truncated } from "./wire.ts";

export const MAX_BLOCK_BYTES = 1024 * 1024;

const passes = (message: Message, { field, values, excludes }: FieldCondition) =>
  values.includes(toText(message.get(field) ?? "")) !== excludes;

/** The incoming half of one stream: bytes in, traffic out. */
export class Receiver {
  readonly context = new Context();
  private readonly watch: SequenceWatch;
  private readonly conditions: FieldCondition[];
  private held: Buffer = Buffer.alloc(0);

  /** On a stream that `canLose` messages, a gap in their numbers is a gap in the previous values too. */
  constructor(
    private readonly schema: Schema,
    private readonly settings: FastReceivingSettings,
    private readonly host: ServiceHost,
    private readonly peer: string,
    private readonly canLose = false,
  ) {
    this.watch = new SequenceWatch(host, { peer });
    this.conditions = readMessageFilter(settings.messageFilterExpression ?? "") ?? [];
  }

  /** What has come of the next message. */
  get unread(): Buffer {
    return this.held;
  }

  reset(): void {
    this.context.reset();
  }

  /** Takes more of a TCP stream. Returns why it cannot be followed any further, if it cannot. */
  push(chunk: Buffer): string | undefined {
    const reader = new Reader(this.held.length ? Buffer.concat([this.held, chunk]) : chunk);
    const fault = this.readAll(reader, false);
    this.held = reader.bytes.subarray(reader.at);
    return fault;
  }

  /** Nothing more comes, so whatever is held is cut short. */
  end(): void {
    this.datagram(this.held);
    this.held = Buffer.alloc(0);
  }

  datagram(bytes: Buffer): void {
    this.readAll(new Reader(bytes), true);
  }

  private readAll(reader: Reader, isComplete: boolean): string | undefined {
    while (!reader.isAtEnd) {
      const start = reader.at;
      const mayWait = !isComplete && reader.bytes.length - start <= MAX_BLOCK_BYTES + 10;
      try {
        const fault = this.settings.streamBlockEncoded ? this.block(reader, mayWait) : this.bare(reader, mayWait);
        if (fault) return fault;
      } catch (error) {
        if (!(error instanceof FastError)) throw error;
        reader.at = start;
        if (error instanceof Truncated && mayWait) return undefined;
        return this.unframed(reader, error.message);
      }
    }
    return undefined;
  }

  /** Its length lets the stream go on after a message that cannot be read. */
  private block(reader: Reader, mayWait: boolean): undefined {
    const first = reader.at;
    const size = reader.integer(false, false) as bigint;
    if (size > MAX_BLOCK_BYTES)
      throw new FastError(`A block of ${size} bytes is above the limit of ${MAX_BLOCK_BYTES}.`);
    const messagesAt = reader.at - first + this.settings.skipInitialByteAmount;
    const isCutShort = reader.at + Number(size) > reader.bytes.length;
    reader.take(isCutShort && !mayWait ? reader.bytes.length - reader.at : Number(size));
    const block = new Reader(reader.bytes.subarray(first, reader.at), messagesAt);
    let fault: string | undefined;
    for (let start = 0; start < block.bytes.length; start = block.at) fault = this.message(block, start, false);
    if (isCutShort && !fault) this.unframed(reader, "The block is cut short.");
  }

  private bare(reader: Reader, mayWait: boolean): string | undefined {
    const start = reader.at;
    reader.take(this.settings.skipInitialByteAmount);
    return this.message(reader, start, mayWait);
  }

  /** Returns the fault of a message whose end is unknown, which is stored with all that follows it. */
  private message(reader: Reader, start: number, mayWait: boolean): string | undefined {
    const decoded = this.decode(reader);
    if (decoded.isTruncated && mayWait) {
      this.context.undo();
      throw new Truncated();
    }
    if (!decoded.isWhole) {
      reader.at = reader.bytes.length;
      this.context.fallBehind();
    }
    const traffic = trafficOf(decoded, { direction: "received", peer: this.peer }, reader.bytes, start, reader.at);
    const number = this.numberOf(decoded.message);
    const duplicate = number === undefined ? undefined : this.watch.admit(number, traffic.raw);
    if (duplicate && this.canLose) this.context.undo();
    if (decoded.fault) this.host.traffic(traffic);
    else if (this.conditions.every((condition) => passes(decoded.message, condition))) {
      this.host.traffic({ ...traffic, rejected: duplicate });
    }
    return decoded.isWhole ? undefined : decoded.fault;
  }

  private decode(reader: Reader): Decoded {
    const { schema, context, watch } = this;
    const { at } = reader;
    context.begin();
    const decoded = decodeMessage(schema, reader, context);
    const number = this.canLose ? this.numberOf(decoded.message) : undefined;
    if (number === undefined || number === watch.expected) return decoded;
    // Out of turn, so it was written against previous values that are not ours: none, if it is a feed's first.
    if (number <= 1n) context.reset();
    else context.fallBehind();
    reader.at = at;
    return decodeMessage(schema, reader, context);
  }

  private numberOf(message: Message): bigint | undefined {
    const text = toText(message.get(this.settings.sequenceField ?? "") ?? "");
    return /^\d{1,20}$/.test(text) ? BigInt(text) : undefined;
  }

  private unframed(reader: Reader, reason: string): string {
    const { peer, schema } = this;
    const raw = reader.take(reader.bytes.length - reader.at).toString("latin1");
    const message = new MapMessage(UNKNOWN_MESSAGE, schema.namespace);
    this.context.fallBehind();
    this.host.traffic({ direction: "received", peer, admin: false, message, raw, rejected: reason, loss: { reason } });
    return reason;
  }
}
