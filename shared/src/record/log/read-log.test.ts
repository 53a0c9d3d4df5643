import fc from "fast-check";
import { expect, test } from "vitest";
import { logFile, wire } from "../../../../test-support/fix-logs.ts";
import { Findings } from "../findings.ts";
import { readLog } from "./read-log.ts";

const DATA = new Map([[355, 354]]);
const ORDER = "35=D|49=A|56=B|11=1|55=ACME";
const ACK = "35=8|49=B|56=A|11=1|39=0";
const barred = (text) => text.replaceAll("\x01", "|");

function read(log) {
  const findings = new Findings();
  const messages = readLog(typeof log === "string" ? logFile(log) : { name: "fix.log", bytes: log }, DATA, findings);
  const fields = messages.map(({ frame }) => frame.fields.slice(2).map(({ tag, value }) => `${tag}=${value}`));
  const told = findings.problems().map(({ line, message }) => `${line}: ${message}`);
  return { messages, fields, told, bodies: fields.map((each) => each.join("|")) };
}

const STYLES = {
  bare: (message) => message,
  "C++ and n": (message) => `20250131-09:30:00.123456000 : ${message}`,
  J: (message) => `20250131-09:30:00.123: ${message}`,
  slf4j: (message) => `2025-01-31 09:30:00,123 INFO [main] outgoing - FIX.4.4:A->B: ${message}`,
  "C++ screen": (message) => `<20250131-09:30:00.123, FIX.4.4:A->B, outgoing>\n  (${message})`,
  "J screen": (message) => `<20250131-09:30:00, FIX.4.4:A->B, incoming> (${message})`,
  "n screen": (message) => `<incoming> ${message}`,
};

test("any values come back, in every style, separator and line end", () => {
  const pieces = ["a", " ", "=", "7", "|", "^A", ")", "\xe9", "\xff", "\n", "10=", "|44=1", "8=FIX.4.4"];
  const text = fc.array(fc.constantFrom(...pieces), { minLength: 1, maxLength: 6 }).map((each) => each.join(""));
  const data = fc.array(fc.constantFrom(...pieces, "\x01", "\x0110=123\x01", "\0"), { minLength: 1, maxLength: 6 });
  const form = fc.record({
    style: fc.constantFrom(...Object.values(STYLES)),
    separator: fc.constantFrom("\x01", "|", "^A"),
    end: fc.constantFrom("\n", "\r\n"),
  });
  fc.assert(
    fc.property(form, text, data, ({ style, separator, end }, said, parts) => {
      const encoded = parts.join("");
      // Where both are there, nothing tells a replaced SOH from the value's own separator.
      fc.pre(!(encoded.includes("\x01") && encoded.includes(separator)) || separator === "\x01");
      const fields = ["35=D", `58=${said}`, `354=${encoded.length}`, `355=${encoded}`, "55=X"];
      fc.pre(
        separator === "\x01" || !(/(\||\^A)\d+=/.test(said) || (separator === "^A" && /\^A/.test(said + encoded))),
      );
      const lines = [wire(ORDER), wire(fields), wire(ACK)].map((each) => style(each.replaceAll("\x01", separator)));
      const found = read(lines.join(end) + end);
      expect(found.fields).toEqual([ORDER.split("|"), fields, ACK.split("|")]);
      expect(found.told).toEqual([]);
    }),
    { seed: 10, numRuns: 500 },
  );
});

test("a line that is cut anywhere is named, and its neighbours are read", () => {
  for (const separator of ["\x01", "|", "^A"]) {
    const [order, ack] = [ORDER, ACK].map((fields) => wire(fields).replaceAll("\x01", separator));
    for (let length = 1; length < order.lastIndexOf("10=") + 3; length++) {
      const { bodies, told } = read(`${ack}\n${order.slice(0, length)}\n${ack}\n`);
      expect(bodies).toEqual([ACK, ACK]);
      expect(told).toEqual([expect.stringMatching(/^2: /)]);
    }
  }
});

test.each([
  ["a tail before a message", wire(ORDER).slice(20) + wire(ACK)],
  ["a head before a message", wire(ORDER).slice(0, 7) + wire(ACK)],
  ["a tail after a message", wire(ACK) + wire(ORDER).slice(20)],
  ["a head after a message", wire(ACK) + wire(ORDER).slice(0, 7)],
])("%s on its line is named", (_, log) => {
  expect(read(log)).toMatchObject({ bodies: [ACK], told: [expect.stringMatching(/^1: .* part of a/)] });
});

test("garbage between messages never hides one", () => {
  const garbage = fc.array(fc.constantFrom("8=FIX.4.4\x01", "9=", "12", "\x01", "|", "35=", "354=", "\n", "x"));
  fc.assert(
    fc.property(garbage, (parts) => {
      expect(read(`${wire(ORDER)}\n${parts.join("")}\n${wire(ACK)}\n`).bodies).toEqual([ORDER, ACK]);
    }),
    { seed: 10, numRuns: 300 },
  );
});

test.each([
  ["on one line", wire(ORDER) + wire(ACK)],
  ["with no last separator", `${wire(ORDER).slice(0, -1)}${wire(ACK).slice(0, -1)}\r\n`],
  ["with spaces around the bars", `${wire(ORDER)}\n${wire(ACK)}`.replaceAll("\x01", " | ")],
  ["with CR alone", `${wire(ORDER)}\r\r${wire(ACK)}\r`],
  ["after a byte-order mark", `\xef\xbb\xbf${wire(ORDER)}\n${wire(ACK)}`],
  ["in UTF-16", Buffer.from(`\ufeff${wire(ORDER)}\r\n${wire(ACK)}`, "utf16le")],
  ["in UTF-16 with no mark", Buffer.from(`${wire(ORDER)}\n${wire(ACK)}`, "utf16le").swap16()],
  ["beside an event that quotes one", `${wire(ORDER)}\n<event> Enqueued ${wire(ORDER)}\n${wire(ACK)}`],
])("messages are read %s", (_, log) => {
  expect(read(log)).toMatchObject({ bodies: [ORDER, ACK], told: [] });
});

test("an edited BodyLength or CheckSum is told once, and the messages are read", () => {
  const log = [
    wire(ORDER).replace(/9=\d+/, "9=0"),
    wire(ACK).replace(/10=\d+/, "10=XXX"),
    wire(ACK).replace(/9=\d+./, ""),
  ];
  expect(read(log.join("\n")).messages.map(({ frame }) => frame.fields.at(-1).value)).toEqual(["ACME", "0", "0"]);
  expect(read(log.join("\n")).told).toEqual([
    "1: BodyLength(9) or CheckSum(10) is wrong. The message is read as it stands. (3 times)",
  ]);
});

test("the checksum tells a text that looks like fields, and a text that quotes a message", () => {
  const texts = [
    ["35=3", "58=bad|44=1", "45=2"],
    ["35=3", `58=Not ${barred(wire(ORDER))} at all`],
  ];
  const { fields, told } = read(barred([wire(ORDER), ...texts.map((each) => wire(each))].join("\n")));
  expect(fields.slice(1)).toEqual(texts);
  expect(told).toEqual([expect.stringMatching(/^2: By the CheckSum/)]);
});

test("lines keep their numbers after a value of several lines", () => {
  const { messages, told } = read(
    `${wire(["35=B", "58=a\nb"])}\nhello\nworld\n\n${wire("35=D|oops|11=1")}\n${wire(ACK)}`,
  );
  expect(messages.map(({ source }) => source.line)).toEqual([1, 7]);
  expect(told).toEqual([
    "3: There is no FIX message on the 3 lines from here.",
    '6: What follows tag 35 does not start with a tag number and "=". It is left out.',
  ]);
});

test("a flood of broken messages is counted, not listed", () => {
  const { told } = read("8=FIX.4.4|9=999999|35=D|".repeat(20_000));
  expect(told).toHaveLength(201);
  expect(told.at(-1)).toContain("19,800 more unreadable messages are not listed.");
});

test.each([
  ["Symbol,Price\n", /has no FIX message/],
  ["\x1f\x8b\x08", /compressed with gzip/],
])("%j is refused", (log, message) => {
  expect(() => read(log)).toThrow(message);
});
