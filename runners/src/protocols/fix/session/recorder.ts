import { MapMessage, type Message, type PlainFields } from "@tarpon/shared/message";
import type { ServiceHost, Traffic } from "../../../services/service.ts";
import type { Codec } from "../codec/codec.ts";
import type { Secrets } from "../codec/secrets.ts";
import { SOH, Tag } from "../codec/tags.ts";
import type { WireMessage } from "../codec/wire-message.ts";

class FixTraffic implements Traffic {
  readonly admin: boolean;
  readonly raw: string;
  readonly holdsSecret: boolean;
  rejected: string | undefined = undefined;
  unreceivable = false;

  constructor(
    readonly direction: Traffic["direction"],
    readonly peer: string,
    readonly message: WireMessage,
    private readonly secrets: Secrets,
  ) {
    this.admin = message.type.admin;
    this.holdsSecret = secrets.areIn(message);
    const raw = this.holdsSecret ? secrets.maskBytes(message.raw) : message.raw;
    const text = this.mayQuotePassword ? message.bytes(Tag.Text) : undefined;
    this.raw = text ? raw.replace(`${SOH}58=${text}`, () => `${SOH}58=${secrets.maskText(text)}`) : raw;
  }

  private get mayQuotePassword(): boolean {
    return this.secrets.passwords.length > 0 && (this.admin || this.direction === "received");
  }

  plainFields(): PlainFields {
    const fields = this.message.plainFields(this.holdsSecret ? this.secrets.fields : undefined);
    if (this.mayQuotePassword && typeof fields.Text === "string") fields.Text = this.secrets.maskText(fields.Text);
    return this.holdsSecret ? (this.secrets.maskWithin(fields) as PlainFields) : fields;
  }
}

export interface RecorderOptions {
  /** Whether rows may receive what comes in. */
  receivable: boolean;
  /** Record nothing at all. */
  silent: boolean;
}

/** Tells the host of messages and events, with the secrets masked. */
export class Recorder {
  constructor(
    private readonly host: Pick<ServiceHost, "traffic" | "event">,
    private readonly codec: Codec,
    private readonly options: RecorderOptions,
  ) {}

  event: ServiceHost["event"] = (level, type, message) => {
    this.host.event(level, type, this.codec.secrets.maskText(message));
  };

  warn = (message: string): void => this.event("WARN", "INFO", message);

  sent(peer: string, message: WireMessage): Traffic & { holdsSecret: boolean } {
    return this.record(new FixTraffic("sent", peer, message, this.codec.secrets));
  }

  /** Bytes that need not be a well-formed message. */
  sentBytes(peer: string, bytes: string, message: Message, admin: boolean): Traffic {
    return this.record({ direction: "sent", peer, admin, message, raw: this.codec.secrets.maskBytes(bytes) });
  }

  received(peer: string, message: WireMessage, receivable = true): void {
    const traffic = new FixTraffic("received", peer, message, this.codec.secrets);
    traffic.unreceivable = !receivable || !this.options.receivable;
    this.record(traffic);
  }

  rejected(peer: string, message: WireMessage, reason: string): void {
    const traffic = new FixTraffic("received", peer, message, this.codec.secrets);
    traffic.rejected = reason;
    this.record(traffic);
  }

  garbled(peer: string, bytes: string, reason: string): void {
    const { secrets, schema } = this.codec;
    const message = new MapMessage("GarbledMessage", schema.dictionary.name).set("Cause", reason);
    this.record({ direction: "received", peer, admin: true, message, raw: secrets.maskBytes(bytes), rejected: reason });
  }

  private record<Recorded extends Traffic>(traffic: Recorded): Recorded {
    if (!this.options.silent) this.host.traffic(traffic);
    return traffic;
  }
}
