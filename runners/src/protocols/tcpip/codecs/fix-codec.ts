import type { Dictionary } from "@tarpon/shared/dictionary";
import { MapMessage, Message, type PlainFields, toPlainFields, toText } from "@tarpon/shared/message";
import { readsTypedMessages, type TcpipSettings } from "@tarpon/shared/services";
import { UNKNOWN_MESSAGE } from "../../../services/service.ts";
import type { Codec } from "../../fix/codec/codec.ts";
import { encodeDirty } from "../../fix/codec/dirty.ts";
import { typeToSend } from "../../fix/codec/encoder.ts";
import { describeFault, Reason } from "../../fix/codec/faults.ts";
import { fixMasking } from "../../fix/codec/masking.ts";
import { SOH } from "../../fix/codec/tags.ts";
import { WireMessage } from "../../fix/codec/wire-message.ts";
import { singleRow, untypedFilter } from "./fix-filter.ts";
import { FlatMessage, StructuredMessage } from "./fix-text.ts";
import { bareFixCodec } from "./fix-wire.ts";
import {
  INCOMING,
  OUTGOING,
  type Outgoing,
  type Peer,
  refuseConditions,
  type Stream,
  type StreamCodec,
} from "./stream-codec.ts";

type Recorded = Outgoing["record"];

const STRUCTURAL_FAULTS = new Set<Reason>([
  Reason.RepeatedTag,
  Reason.OutOfOrder,
  Reason.GroupOutOfOrder,
  Reason.WrongGroupCount,
]);

const partsOf = (text: string, separator: string) =>
  text
    .split(separator)
    .map((part) => part.trim())
    .filter(Boolean);

/** Sailfish's FIXCodec: FIX's framing and fields, with none of its session. */
export class FixStreamCodec implements StreamCodec {
  readonly fix: Codec;
  readonly secretFields: ReadonlySet<string>;
  readonly isTyped: boolean;
  private readonly wantedFields: string[];
  private readonly adminMarks: string[][];

  constructor(
    dictionary: Dictionary | undefined,
    private readonly settings: TcpipSettings,
  ) {
    const { verifyMessageStructure: isStrict, filterMessages = "", unexpectedMessages = "" } = settings;
    this.isTyped = readsTypedMessages(settings);
    if (isStrict && !this.isTyped) {
      throw new Error("verifyMessageStructure needs decodeByDictionary on, and depersonalizationIncomingMessages off.");
    }
    this.fix = bareFixCodec(dictionary, settings, {
      millisecondsInTimeStampFields: settings.includeMilliseconds,
      microsecondsInTimeStampFields: settings.includeMicroseconds,
      nanosecondsInTimeStampFields: settings.includeNanoseconds,
      checkRequiredTags: isStrict,
      validateFieldsOutOfRange: isStrict,
      validateFieldsHaveValues: isStrict,
      validateUserDefinedFields: isStrict,
      allowUnknownMsgFields: !isStrict,
    });
    this.secretFields = this.fix.secrets.fields;
    this.wantedFields = partsOf(filterMessages, ";").flatMap((pair) => {
      const colon = pair.indexOf(":");
      return partsOf(pair.slice(colon + 1), ",").map((value) => `${SOH}${pair.slice(0, colon).trim()}=${value}${SOH}`);
    });
    this.adminMarks = partsOf(unexpectedMessages, "|").map((marks) => partsOf(marks, ","));
  }

  open(peer: Peer): Stream {
    const garbled = (bytes: string, reason: string) => {
      const message = new MapMessage(UNKNOWN_MESSAGE, this.fix.schema.dictionary.name).set("Cause", reason);
      peer.receive({ admin: false, message, raw: this.masked(bytes), rejected: reason });
    };
    const frame = (raw: string) => {
      if (this.wantedFields.length && !this.wantedFields.some((field) => (SOH + raw).includes(field))) return;
      const wire = this.fix.decode(raw);
      if (typeof wire === "string") garbled(raw, wire);
      else peer.receive(this.incoming(wire));
    };
    const framer = this.fix.framer({ frame, garbled });
    const unread = () => Buffer.from(this.withSeparator(framer.unread.toString("latin1")), "latin1");
    return {
      masking: fixMasking(this.fix, unread, this.settings.fieldSeparator),
      push: (chunk) =>
        framer.push(
          this.settings.fieldSeparator ? Buffer.from(this.withSoh(chunk.toString("latin1")), "latin1") : chunk,
        ),
      nudge: () => framer.nudge(),
      end: () => framer.end(),
    };
  }

  encode(message: Message): Outgoing {
    refuseConditions("", message);
    const { raw, sent } = encodeDirty(this.fix, message, new Map(), this.typeOf(message));
    const { fieldSeparator, verifyMessageStructure } = this.settings;
    if (fieldSeparator && raw.includes(fieldSeparator)) {
      throw new Error(`Nothing was sent: a value holds "${fieldSeparator}", which is the fieldSeparator.`);
    }
    const wire = this.fix.decodeWhole(raw);
    const fault = verifyMessageStructure && (wire ? this.whyRefused(wire) : "It is not a well-formed message.");
    if (fault) throw new Error(`Nothing was sent, as verifyMessageStructure is on. ${fault}`);
    const record = wire && message.name ? this.recordOf(wire, wire, wire.type.admin) : this.sentRecord(raw, sent, wire);
    return { bytes: this.withSeparator(raw), record };
  }

  verbatim(bytes: string): Outgoing {
    const raw = this.withSoh(bytes);
    const wire = this.fix.decodeWhole(raw);
    const message = wire ? new FlatMessage(wire.name, wire, this.fix) : new MapMessage(OUTGOING);
    return { bytes, record: this.recordOf(message, { raw }, wire?.type.admin ?? false) };
  }

  adaptFilter(filter: Message): Message {
    if (!filter.name) return untypedFilter(this.fix.schema, filter, this.settings.decodeByDictionary);
    if (this.isTyped) return filter;
    throw new Error(
      `The service reads untyped messages, so it has no ${filter.name}. Use WaitMessage or CountMessages, or set ` +
        "decodeByDictionary on and depersonalizationIncomingMessages off.",
    );
  }

  withSeparator(raw: string): string {
    const { fieldSeparator } = this.settings;
    return fieldSeparator ? raw.split(SOH).join(fieldSeparator) : raw;
  }

  private withSoh(bytes: string): string {
    const { fieldSeparator } = this.settings;
    return fieldSeparator ? bytes.replaceAll(fieldSeparator, SOH) : bytes;
  }

  private masked(raw: string): string {
    return this.withSeparator(this.fix.secrets.maskBytes(raw));
  }

  /** An untyped row goes by its MsgType(35), which decides the order of its fields. It may have none. */
  private typeOf(row: Message) {
    if (row.name) return typeToSend(this.fix, row);
    const header = singleRow(row.get("header"));
    const code = row.get("MsgType") ?? row.get("35") ?? header?.get("MsgType") ?? header?.get("35");
    const given = code ?? row.get("DirtyMsgType") ?? "";
    const { schema } = this.fix;
    return { level: (schema.typeOf(toText(given)) ?? schema.unknownType).level };
  }

  /** The row's own fields, beside those of the header and trailer that went out. */
  private sentRecord(raw: string, sent: Message, wire: WireMessage | undefined): Recorded {
    const name = wire && wire.type !== this.fix.schema.unknownType ? wire.name : OUTGOING;
    const message = new MapMessage(name, this.fix.schema.dictionary.name, new Map(sent.entries()));
    for (const part of [sent.get("header"), sent.get("trailer")]) {
      if (part instanceof Message) for (const [field, value] of part.entries()) message.set(field, value);
    }
    return this.recordOf(message, wire ?? { raw }, wire?.type.admin ?? false);
  }

  private incoming(wire: WireMessage): Recorded {
    const { decodeByDictionary, depersonalizationIncomingMessages, removeTrailingZeros } = this.settings;
    const name = depersonalizationIncomingMessages || wire.type === this.fix.schema.unknownType ? INCOMING : wire.name;
    const isMarked = () => this.adminMarks.some((marks) => marks.every((mark) => wire.raw.includes(mark)));
    let record: Recorded;
    if (this.isTyped) record = this.recordOf(wire, wire, wire.type.admin);
    else if (!decodeByDictionary) record = this.recordOf(new FlatMessage(name, wire, this.fix), wire, isMarked());
    else record = this.recordOf(new StructuredMessage(name, wire, this.fix, removeTrailingZeros), wire, isMarked());
    record.rejected = decodeByDictionary ? this.whyRefused(wire) : undefined;
    return record;
  }

  private whyRefused(wire: WireMessage): string | undefined {
    const { verifyMessageStructure, preValidationMessage } = this.settings;
    const fault = verifyMessageStructure || preValidationMessage ? this.fix.faultOf(wire) : undefined;
    return fault && (verifyMessageStructure || STRUCTURAL_FAULTS.has(fault.reason)) ? describeFault(fault) : undefined;
  }

  /** The stored fields have the dictionary's structure wherever the bytes allow it, however rows see them. */
  private recordOf(message: Message, source: WireMessage | { raw: string }, admin: boolean): Recorded {
    const { secrets } = this.fix;
    const plainFields = () =>
      secrets.maskWithin(
        source instanceof WireMessage ? source.plainFields(secrets.fields) : toPlainFields(message, secrets.fields),
      ) as PlainFields;
    return { admin, message, raw: this.masked(source.raw), plainFields };
  }
}
