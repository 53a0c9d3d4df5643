import type { Findings } from "../findings.ts";
import { allFields, isEnvelope } from "../layout.ts";
import { valueAt } from "../log/logged.ts";
import { SESSION_TYPES, Tag } from "../tags.ts";
import { type Exchange, exchangeOf, sessionOf, textAt } from "./exchange.ts";
import type { Paired } from "./pairing.ts";

/** What one side has sent since it last started its numbers again. */
interface Stream {
  epoch: number;
  last: number;
  byNumber: Map<number, Exchange>;
  all: Exchange[];
  /** Made when a possible duplicate needs them: the bodies of the first `bodiesOf` in `all`. */
  bodies: Set<string>;
  bodiesOf: number;
}

const joined = (fields: readonly { tag: number; value: string }[]) =>
  fields.map(({ tag, value }) => `${tag}=${value}`).join("\x01");

function bodyOf({ code, fields }: Exchange): string {
  const body = allFields(fields.filter((field) => !isEnvelope(field)));
  return code + joined(body.map(({ tag, text }) => ({ tag, value: text })));
}

function hasOriginal(stream: Stream, resent: Exchange, number: number): boolean {
  if (stream.byNumber.get(number)?.code === resent.code) return true;
  for (const earlier of stream.all.slice(stream.bodiesOf)) stream.bodies.add(bodyOf(earlier));
  stream.bodiesOf = stream.all.length;
  return stream.bodies.has(bodyOf(resent));
}

/** Drops the second sight of a message, as in the logs of both ends. */
function withoutCopies(messages: readonly Paired[], findings: Findings): Paired[] {
  const seen = new Map<string, Paired>();
  return messages.filter((message) => {
    const [number, time] = [valueAt(message, Tag.MsgSeqNum), valueAt(message, Tag.SendingTime)];
    const key = `${sessionOf(message).stream}\x01${number}\x01${time}`;
    const twin = number && time ? seen.get(key) : undefined;
    const isCopy = twin !== undefined && joined(twin.frame.fields) === joined(message.frame.fields);
    if (isCopy) findings.leftOut.copies++;
    else seen.set(key, message);
    return !isCopy;
  });
}

/** How far back a resent message is moved, at most, to where its number puts it. */
const LONGEST_GAP = 1000;

/** The application messages and Rejects, each once. A resent one is kept only where the log lacks its original. */
export function selectExchanges(messages: readonly Paired[], findings: Findings): Exchange[] {
  const streams = new Map<string, Stream>();
  const exchanges: Exchange[] = [];
  for (const message of withoutCopies(messages, findings)) {
    const name = sessionOf(message).stream;
    const number = Number(valueAt(message, Tag.MsgSeqNum) || Number.NaN);
    const isResent = valueAt(message, Tag.PossDupFlag) === "Y";
    const stream: Stream = streams.get(name) ?? {
      epoch: 0,
      last: 0,
      byNumber: new Map(),
      all: [],
      bodies: new Set(),
      bodiesOf: 0,
    };
    streams.set(name, stream);
    if (!isResent && number <= stream.last) {
      stream.epoch++;
      stream.byNumber.clear();
    }
    if (!isResent) stream.last = number;
    if (SESSION_TYPES.has(valueAt(message, Tag.MsgType))) {
      findings.leftOut.session++;
      continue;
    }
    const exchange = exchangeOf(message, stream.epoch, findings);
    if (typeof exchange === "string") findings.unreadable(message.source, exchange);
    else if ((isResent || valueAt(message, Tag.PossResend) === "Y") && hasOriginal(stream, exchange, number)) {
      findings.leftOut.resent++;
    } else {
      if (!Number.isNaN(number)) stream.byNumber.set(number, exchange);
      stream.all.push(exchange);
      exchanges.splice(isResent ? placeOf(exchange, number, exchanges) : exchanges.length, 0, exchange);
    }
  }
  return exchanges;
}

/** Before those of its sender that overtook it. */
function placeOf(resent: Exchange, number: number, exchanges: readonly Exchange[]): number {
  let place = exchanges.length;
  for (let at = place - 1; at >= Math.max(0, exchanges.length - LONGEST_GAP); at--) {
    const earlier = exchanges[at] as Exchange;
    if (earlier.stream !== resent.stream) continue;
    if (earlier.epoch !== resent.epoch || !(Number(textAt(earlier, Tag.MsgSeqNum)) > number)) break;
    place = at;
  }
  return place;
}
