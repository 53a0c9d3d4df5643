import type { MessageDefinition } from "../../dictionary/index.ts";
import type { Findings, Source } from "../findings.ts";
import { type Field, labelOf, repeatedIn } from "../layout.ts";
import { decodeBytes, OUTSIDE_ASCII } from "../log/bytes.ts";
import { timeIn, valueAt } from "../log/logged.ts";
import { fitsACell } from "../matrix/literals.ts";
import { MsgType, REPORT_TYPES, Tag } from "../tags.ts";
import type { End } from "./ends.ts";
import type { Paired } from "./pairing.ts";

/** A message that may become rows. */
export interface Exchange {
  source: Source;
  /** The services that get a row for it. */
  sender?: End;
  receiver?: End;
  /** Names its session, the same in both directions. */
  session: string;
  /** Names its session and direction. */
  stream: string;
  /** How often its sender had started its numbers again by then. */
  epoch: number;
  /** MsgType(35). */
  code: string;
  /** Epoch milliseconds, or 0. */
  at: number;
  sendingTime?: number;
  definition: MessageDefinition;
  fields: Field[];
}

export const textAt = ({ fields }: Pick<Exchange, "fields">, tag: number) =>
  fields.find((field) => field.tag === tag)?.text ?? "";

const REJECTED = "8";

export const isFill = (exchange: Exchange) =>
  exchange.code === MsgType.ExecutionReport && Number(textAt(exchange, Tag.LastQty)) > 0;

export const isRefusal = (exchange: Exchange) =>
  exchange.code === MsgType.ExecutionReport
    ? textAt(exchange, Tag.OrdStatus) === REJECTED
    : REPORT_TYPES.has(exchange.code);

const LATIN_1 = /^(?:iso-?8859-?1|latin-?1|)$/i;

/** The text that the service turns back into the bytes that were on the wire. */
function textOf(bytes: string, { frame, source }: Paired, end: End, findings: Findings): string {
  if (!OUTSIDE_ASCII.test(bytes)) return bytes;
  const charset = end.setting("charset");
  const utf8 = decodeBytes(bytes, "utf-8");
  if (!LATIN_1.test(charset)) {
    const text = frame.isTranscoded ? utf8 : decodeBytes(bytes, charset);
    if (text === undefined) {
      findings.note(source, `A value is not valid ${charset}, the charset of "${end.name}". It is read as ISO-8859-1.`);
    }
    return text ?? bytes;
  }
  if (utf8 === undefined) return bytes;
  if (frame.isTranscoded && !/[^\0-\xff]/.test(utf8)) return utf8;
  findings.note(
    source,
    `A value looks like UTF-8, and is kept byte for byte. To read it, set the charset of "${end.name}".`,
  );
  return bytes;
}

export function sessionOf(message: Paired): Pick<Exchange, "session" | "stream"> {
  const { sender, receiver } = message;
  const sides = [
    `${sender?.name ?? ""}\x01${valueAt(message, Tag.SenderCompID)}`,
    `${receiver?.name ?? ""}\x01${valueAt(message, Tag.TargetCompID)}`,
  ];
  return { stream: sides.join("\x01"), session: sides.sort().join("\x01") };
}

/** The message as its service's dictionary has it, or why it cannot be a row. */
export function exchangeOf(message: Paired, epoch: number, findings: Findings): Exchange | string {
  const { source, sender, receiver, frame } = message;
  const end = (sender ?? receiver) as End;
  const code = valueAt(message, Tag.MsgType);
  if (!code) return "The message has no MsgType(35).";
  for (const { layout } of [end, receiver ?? end]) {
    if (layout.typeOf(code)) continue;
    return `The dictionary ${layout.dictionary.name} has no message of type "${code.slice(0, 10)}".`;
  }
  const definition = end.layout.typeOf(code) as MessageDefinition;
  const flat = frame.fields.map(({ tag, value }) => ({ tag, text: textOf(value, message, end, findings) }));
  const tooLong = flat.find(({ text }) => !fitsACell(text));
  if (tooLong) return `The value of tag ${tooLong.tag} is too long for a cell.`;
  const sendingTime = timeIn(valueAt(message, Tag.SendingTime));
  const fields = end.layout.arrange(definition, flat);
  const twice = repeatedIn(fields.filter(({ entries }) => entries));
  if (twice) return `The group ${labelOf(twice)} stands twice in the message, which no row can say.`;
  const { session, stream } = sessionOf(message);
  const at = message.at ?? sendingTime ?? 0;
  return { source, sender, receiver, session, stream, epoch, code, at, sendingTime, definition, fields };
}
