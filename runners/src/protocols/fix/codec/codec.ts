import type { Dictionary } from "@tarpon/shared/dictionary";
import type { Message } from "@tarpon/shared/message";
import type { FixSettings } from "@tarpon/shared/services";
import { type Charset, charsetNamed } from "./charset.ts";
import { type DirtyMessage, encodeDirty } from "./dirty.ts";
import { type Draft, encode, type Writing } from "./encoder.ts";
import type { Fault } from "./faults.ts";
import { Framer, type FrameSink } from "./framer.ts";
import { Schema } from "./schema.ts";
import { Secrets } from "./secrets.ts";
import { Tag } from "./tags.ts";
import type { FractionDigits } from "./times.ts";
import { endAt, linkGroups, startAt, TOKEN_SIZE, tagAt, tokenize } from "./tokens.ts";
import { Validator } from "./validator.ts";
import { versionOf } from "./version.ts";
import { WireMessage } from "./wire-message.ts";

function fractionDigits(settings: FixSettings, beginString: string): FractionDigits {
  if (settings.nanosecondsInTimeStampFields) return 9;
  if (settings.microsecondsInTimeStampFields) return 6;
  return settings.millisecondsInTimeStampFields && beginString >= "FIX.4.2" ? 3 : 0;
}

/** One service's way between messages and bytes. Bytes are strings with one character each. */
export class Codec implements Writing {
  readonly schema: Schema;
  readonly charset: Charset;
  /** The versions sort as text, FIXT.1.1 last. */
  readonly beginString: string;
  readonly applVerID: string;
  readonly digits: FractionDigits;
  readonly inDictionaryOrder: boolean;
  readonly secrets: Secrets;
  private readonly validator: Validator;

  constructor(
    dictionary: Dictionary | undefined,
    private readonly settings: FixSettings,
  ) {
    if (!dictionary) throw new Error("A FIX service needs a dictionaryName, such as FIX_4_4.");
    ({ beginString: this.beginString, applVerID: this.applVerID } = versionOf(dictionary, settings));
    this.schema = Schema.of(dictionary);
    this.charset = charsetNamed(settings.charset);
    this.digits = fractionDigits(settings, this.beginString);
    this.inDictionaryOrder = settings.orderingFields;
    const passwords =
      "password" in settings || "newPassword" in settings ? [settings.password, settings.newPassword] : [];
    const spellings = passwords.flatMap((text) => (text ? [text, this.charset.encode(text)] : []));
    this.secrets = new Secrets(this.schema, settings.secretTags, spellings);
    this.validator = new Validator(this, settings, this.isFixt);
  }

  get isFixt(): boolean {
    return this.beginString.startsWith("FIXT");
  }

  framer(sink: FrameSink): Framer {
    return new Framer(sink, this.settings.maxMessageSize, this.schema.lengthTags);
  }

  /** Reads a frame, however little it follows the dictionary. For a garbled one, returns the reason. */
  decode(raw: string): WireMessage | string {
    const { schema } = this;
    const tokens = tokenize(raw, schema);
    if (typeof tokens === "string") return tokens;
    const third = tokens.from + 2 * TOKEN_SIZE;
    if (third >= tokens.to || tagAt(tokens.array, third) !== Tag.MsgType) return "MsgType(35) is not the third field.";
    const code = raw.slice(startAt(tokens.array, third), endAt(tokens.array, third));
    const type = schema.typeOf(code) ?? schema.unknownType;
    linkGroups(raw, tokens, type.level, schema);
    return new WireMessage(this, raw, tokens, code, type);
  }

  faultOf(message: WireMessage): Fault | undefined {
    return this.validator.faultOf(message);
  }

  encode(message: Message): Draft {
    return encode(this, message);
  }

  encodeDirty(message: Message, automatic: ReadonlyMap<number, string>): DirtyMessage {
    return encodeDirty(this, message, automatic);
  }

  /** The message that the bytes are, if they are exactly one and well framed. */
  decodeWhole(bytes: string): WireMessage | undefined {
    let whole = false;
    const sink = { frame: (raw: string) => (whole = raw === bytes), garbled() {} };
    this.framer(sink).push(Buffer.from(bytes, "latin1"));
    const message = whole ? this.decode(bytes) : undefined;
    return typeof message === "string" ? undefined : message;
  }
}
