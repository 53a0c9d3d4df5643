// Decodes one ExecutionReport with nested groups, from bytes, with Tarpon and with jspurefix, taking turns.
// Once: npm install --prefix bench/fix-decode --ignore-scripts --no-package-lock. Then: node bench/run.mjs fix-decode
import assert from "node:assert";
import { createRequire } from "node:module";
import { builtInDictionary } from "@tarpon/shared/dictionary";
import { Message, toPlainFields, type Value } from "@tarpon/shared/message";
import { fixServerSettings } from "@tarpon/shared/services";
import { Codec } from "../runners/src/protocols/fix/codec/codec.ts";
import type { WireMessage } from "../runners/src/protocols/fix/codec/wire-message.ts";
import { frame } from "../runners/src/protocols/fix/testing/wire.ts";
import { median, report } from "./support/measure.ts";

const MESSAGES = 10_000;
const ROUNDS = 9;

/** Ids, prices and times differ from one message to the next, so that nothing can be remembered. */
function executionReport(number: number): Buffer {
  const time = `20250131-09:30:${10 + (number % 50)}.${101 + (number % 899)}`;
  const price = `${10 + (number % 90)}.${11 + (number % 89)}`;
  const content =
    `35=8|34=${number}|49=VENUE|52=${time}|56=CLIENT|37=O${number}|11=C${number}|` +
    "453=3|448=FIRM|447=D|452=1|448=TRADER7|447=D|452=11|802=2|523=DESK4|803=2|523=LDN|803=25|448=CCP|447=D|452=21|" +
    `17=E${number}|150=F|39=1|1=ACC-12|55=ACME|48=GB0002634946|22=4|54=1|38=1000|40=2|44=${price}|15=GBP|59=0|` +
    `32=${1 + (number % 400)}|31=${price}|151=600|14=400|6=${price}|60=${time}|58=Partial fill|` +
    "136=2|137=1.25|138=GBP|139=4|137=0.4|138=GBP|139=1|";
  return Buffer.from(frame(content), "latin1");
}

type Decoder = (bytes: Buffer) => unknown;

async function baseline(): Promise<Decoder> {
  // This file runs from bench/dist.
  const load = createRequire(new URL("../fix-decode/package.json", import.meta.url));
  load("reflect-metadata");
  const { AsciiParser, DITokens, EmptyLogFactory, SessionContainer } = load("jspurefix");
  const sessions = new SessionContainer();
  sessions.registerGlobal(new EmptyLogFactory());
  const container = await sessions.makeSystem({
    application: { type: "initiator", name: "bench", protocol: "ascii", dictionary: "qf44" },
    BeginString: "FIX.4.4",
  });
  const config = container.resolve(DITokens.IJsFixConfig);
  const buffer = container.resolve(DITokens.ParseBuffer);
  const parser = new AsciiParser(config, null, buffer, container.resolve(DITokens.maxMessageLen));
  let last: unknown;
  parser.on("msg", (_type: string, view: { toObject(): unknown }) => {
    last = view.toObject();
  });
  return (bytes) => {
    parser.parseBuffer(bytes);
    return last;
  };
}

/** Frames, verifies the checksum, decodes and validates, as a session does; then `use` has the message. */
function tarpon(use: (message: WireMessage) => unknown): Decoder {
  const codec = new Codec(builtInDictionary("FIX_4_4"), fixServerSettings.parse({ socketAcceptPort: "0" }));
  let last: unknown;
  const framer = codec.framer({
    frame(raw) {
      const message = codec.decode(raw);
      if (typeof message === "string" || codec.faultOf(message)) throw new Error(`Not valid: ${raw}`);
      last = use(message);
    },
    garbled: (_bytes, reason) => assert.fail(reason),
  });
  return (bytes) => {
    framer.push(bytes);
    return last;
  };
}

function countTyped(value: Value): number {
  let count = 0;
  if (value instanceof Message) for (const [, each] of value.entries()) count += countTyped(each);
  else if (Array.isArray(value)) for (const each of value) count += countTyped(each);
  else count++;
  return count;
}

const countLeaves = (value: unknown): number =>
  typeof value === "object" && value && !(value instanceof Date)
    ? Object.values(value).reduce((sum: number, each) => sum + countLeaves(each), 0)
    : 1;

const firstParty = (message: WireMessage) => ((message.get("Parties") as Message).get("NoPartyIDs") as Message[])[0];

const theirs = await baseline();
const ways: [name: string, decode: Decoder, least?: number][] = [
  ["a validated message, ready to be asked for any field", tarpon((message) => message), 5],
  [
    "and five typed fields read, one of them in a group",
    tarpon((message) => [
      ...["ClOrdID", "ExecType", "Price", "LeavesQty"].map((name) => message.get(name)),
      firstParty(message)?.get("PartyID"),
    ]),
    5,
  ],
  ["and every field as text, in nested objects", tarpon((message) => message.plainFields(undefined))],
  ["and every field typed: exact decimals, times to the nanosecond", tarpon(countTyped)],
];

const input = Array.from({ length: MESSAGES }, (_, at) => executionReport(at + 1));
const sample = input[0] as Buffer;
const values = countLeaves(theirs(sample));
assert.equal(countLeaves(tarpon((message) => toPlainFields(message))(sample)), values);
assert.equal(tarpon(countTyped)(sample), values);

/** Processor time, the collector's threads included, as other programs disturb it less than they do the clock. */
function microsEach(decode: Decoder): number {
  globalThis.gc?.();
  const before = process.cpuUsage();
  for (const bytes of input) assert(decode(bytes));
  const { user, system } = process.cpuUsage(before);
  return (user + system) / MESSAGES;
}

const decoders = [theirs, ...ways.map(([, decode]) => decode)];
// The first round warms up.
const rounds = Array.from({ length: ROUNDS + 1 }, () => decoders.map(microsEach)).slice(1);
const medianOf = (figure: (round: number[]) => number) => median(rounds.map(figure));
const micros = (at: number) => `${medianOf((round) => round[at] as number).toFixed(1)} µs`;

console.log(`${sample.length} bytes, ${values} values. jspurefix's toObject: ${micros(0)}. Times as fast:`);
for (const [at, [name, , least]] of ways.entries()) {
  const what = `${name} (${micros(at + 1)})`;
  const ratio = medianOf((round) => (round[0] as number) / (round[at + 1] as number));
  if (least) report(what, ratio, { least });
  else console.log(`${what}: ${ratio.toFixed(2)}`);
}
