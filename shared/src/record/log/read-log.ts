import { type InputFile, withCommas } from "../../files/index.ts";
import { InputError } from "../../problems/index.ts";
import type { Findings } from "../findings.ts";
import { MAX_RECORDED_MESSAGES } from "../model.ts";
import { bytesOfLog } from "./bytes.ts";
import { type LengthTags, MESSAGE_START, readFrame } from "./frame.ts";
import { type Logged, timeIn } from "./logged.ts";

/** How a screen log of QuickFIX C++, J or n opens an entry. C++ has the entry's text on the next line. */
const SCREEN_HEADING = /^\s*<(?:(?:->|[^<>]){0,200}, )?(incoming|outgoing|event|error)>/;
/** White space, the padding of a file whose writer died, and DOS's end of file. */
// biome-ignore lint/suspicious/noControlCharactersInRegex: as above
const BLANK = /^[\s\0\x1a]*$/;
/** The head or the tail of a message. A logger's own words may name a MsgType(35), so that alone is not one. */
const REMNANT = /8=FIX|(?<!\d)10=\d{3}/;
const LONGEST_PREFIX = 300;
/** A message ends before this many more have started, even one that quotes others. */
const STARTS_AHEAD = 5;

function startsIn(text: string, file: string): { at: number; separator: string }[] {
  const starts = [];
  for (const { index, 1: separator = "" } of text.matchAll(MESSAGE_START)) {
    if (starts.push({ at: index, separator }) > MAX_RECORDED_MESSAGES) {
      throw InputError.at({ file }, `The log has over ${withCommas(MAX_RECORDED_MESSAGES)} messages. Split it.`);
    }
  }
  return starts;
}

/** A wrong checksum is evidence of a separator in a text only where the log has not been edited. */
function settleAlternatives(messages: Logged[], findings: Findings): void {
  const frames = messages.map(({ frame }) => frame);
  const isIntact = frames.some(({ isEdited }) => !isEdited) && frames.every((one) => !one.isEdited || one.alternative);
  for (const { frame, source } of messages) {
    if (isIntact && frame.alternative) {
      frame.fields = frame.alternative;
      findings.note(source, "By the CheckSum(10), Text(58) holds what looks like further fields. It is read so.");
    } else if (frame.isEdited) {
      findings.note(source, "BodyLength(9) or CheckSum(10) is wrong. The message is read as it stands.");
    }
  }
}

/**
 * The messages of a log, in its order. Throws InputError for a file that is no log at all, unless it `mayBeEmpty`:
 * beside the logs of its sessions, QuickFIX keeps a global one with no messages.
 */
export function readLog(
  log: InputFile,
  lengthTags: LengthTags,
  findings: Findings,
  { mayBeEmpty = false } = {},
): Logged[] {
  const file = log.name;
  const text = bytesOfLog(log);
  const starts = startsIn(text, file);
  if (!starts.length) {
    const sentence = 'The file has no FIX message. One starts as in "8=FIX.4.4|9=", with SOH, | or ^A.';
    if (!mayBeEmpty) throw InputError.at({ file }, sentence);
    findings.list("files with no message", { file }, sentence);
    return [];
  }
  const messages: Logged[] = [];
  const lineEnds = text.includes("\n") ? /\n/g : /\r/g;
  const lineEndFrom = (at: number) => {
    lineEnds.lastIndex = at;
    return lineEnds.exec(text)?.index ?? text.length;
  };
  let idle: { line: number; count: number } | undefined;
  const endIdleLines = () => {
    if (!idle) return;
    const where = idle.count > 1 ? `on the ${withCommas(idle.count)} lines from here` : "on this line";
    findings.list("stretches with no message", { file, line: idle.line }, `There is no FIX message ${where}.`);
    idle = undefined;
  };

  let next = 0;
  let heading = "";
  for (let at = 0, line = 1; at < text.length; line++) {
    let end = lineEndFrom(at);
    const hasMessage = (starts[next]?.at ?? end) < end;
    const prefix = text.slice(at, Math.min(starts[next]?.at ?? end, end, at + LONGEST_PREFIX));
    const isHeading = SCREEN_HEADING.test(prefix);
    const opening = isHeading || !/^\s+\(/.test(prefix) ? prefix : heading || prefix;
    const kind = SCREEN_HEADING.exec(opening)?.[1];
    heading = isHeading && !hasMessage ? prefix : "";
    const isEvent = kind === "event" || kind === "error";
    const isOnlyHeading = isHeading && /^[^>]*(?:->[^>]*)?>\s*$/.test(prefix);
    if (hasMessage || isEvent || isOnlyHeading) endIdleLines();
    else if (/8=FIX|(?<!\d)35=\w/.test(text.slice(at, end))) {
      endIdleLines();
      findings.unreadable({ file, line }, 'The message does not start as in "8=FIX.4.4|9=", with SOH, | or ^A.');
    } else if (idle) idle.count++;
    else if (!BLANK.test(text.slice(at, end))) idle = { line, count: 1 };

    if (hasMessage && !isEvent && REMNANT.test(text.slice(at, starts[next]?.at))) {
      findings.unreadable({ file, line }, "The line starts with a part of a message.");
    }
    for (let start = starts[next]; start && start.at < end; start = starts[next]) {
      const source = { file, line };
      const region = text.slice(start.at, starts[next + STARTS_AHEAD]?.at);
      next++;
      // An event only quotes a message that has its own entry.
      if (isEvent) continue;
      const frame = readFrame(region, start.separator, lengthTags);
      if (typeof frame === "string") {
        findings.unreadable(source, frame);
        continue;
      }
      messages.push({ frame, source, at: timeIn(opening) });
      const frameEnd = start.at + frame.length;
      while ((starts[next]?.at ?? frameEnd) < frameEnd) next++;
      for (; end < frameEnd; line++) end = lineEndFrom(end + 1);
      const after = text.slice(frameEnd, Math.min(starts[next]?.at ?? end, end));
      if (/(?<!\d)35=\w/.test(after) || REMNANT.test(after)) {
        findings.unreadable({ file, line }, "Only a part of a further message is on this line.");
      }
    }
    at = end + 1;
  }
  endIdleLines();
  settleAlternatives(messages, findings);
  return messages;
}
