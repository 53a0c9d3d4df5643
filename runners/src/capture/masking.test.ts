import { Socket } from "node:net";
import { performance } from "node:perf_hooks";
import { deflateSync } from "node:zlib";
import { afterEach, beforeEach, describe, expect, test, vi } from "vitest";
import { seeded } from "../../../test-support/seeded.ts";
import { Context } from "../protocols/fast/context.ts";
import { loadSchema } from "../protocols/fast/load-schema.ts";
import { fastMasking } from "../protocols/fast/masking.ts";
import { streamOf, templateOf } from "../protocols/fast/testing/streams.ts";
import { fixMasking } from "../protocols/fix/codec/masking.ts";
import { clientConfig } from "../protocols/fix/testing/matrix.ts";
import { codecFor } from "../protocols/fix/testing/services.ts";
import { checksum, frame, soh } from "../protocols/fix/testing/wire.ts";
import { itchMasking } from "../protocols/itch/masking.ts";
import { Packets } from "../protocols/itch/packets.ts";
import { NtgWire } from "../protocols/ntg/wire.ts";
import { SoupBinPackets } from "../protocols/soup/tcp/packets.ts";
import { codecOf, login, OUCH, packet, row } from "../protocols/soup/testing/wire.ts";
import { JsonStreamCodec } from "../protocols/tcpip/codecs/json-codec.ts";
import { exampleDictionaries } from "../transport/testing/examples.ts";
import { environmentOf } from "../transport/testing/matrix.ts";
import { Capture } from "./capture.ts";
import { packetsOf, storeInMemory, textOf } from "./testing/captures.ts";

const KNOWN = "Known-Passw0rd";
const text = (bytes) => Buffer.from(bytes).toString("latin1");
const bytesOf = (latin1) => Buffer.from(latin1, "latin1");
const stars = (secret) => "*".repeat(secret.length);
const NOTHING = () => Buffer.alloc(0);

beforeEach(() => {
  vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout", "Date"] });
  const { timeOrigin } = performance;
  performance.now = () => Date.now() - timeOrigin;
});
afterEach(() => {
  Reflect.deleteProperty(performance, "now");
  vi.useRealTimers();
});

/** A capture of a service whose password is KNOWN, with a socket that the test plays. */
function capturing(masking, before = () => {}) {
  const { environment } = environmentOf([clientConfig("client", 1, { password: KNOWN })]);
  const tap = environment.get("client").taps.connection(new Socket(), masking);
  const store = storeInMemory();
  before(tap);
  const capture = new Capture({ environment, store, option: true, isOurs: () => true });
  return { tap, finish: async () => ({ warnings: await capture.finish(), packets: packetsOf(store.file()) }) };
}

/** What the file has of a stream that came in reads of any size, each masked before the next came. */
async function captured(masking, stream, random) {
  const { tap, finish } = capturing(masking);
  const longest = random.pick([1, 7, 60]);
  for (let at = 0, size = 0; at < stream.length; at += size) {
    size = random.int(1, longest);
    tap.received(bytesOf(stream.slice(at, at + size)));
    vi.advanceTimersByTime(100);
  }
  const { packets, warnings } = await finish();
  expect(warnings).toEqual([]);
  return textOf(packets);
}

const secretOf = (random) => Array.from({ length: random.int(5, 10) }, () => random.pick([..."jkqwz%&"])).join("");

const wrongBy = (message, error) =>
  `${message.slice(0, -4)}${`${(Number(checksum(message.slice(0, -7))) + error) % 256}`.padStart(3, "0")}\x01`;

const fix = fixMasking(codecFor({ secretTags: "5001" }), NOTHING);
const json = new JsonStreamCodec(1000).open({}).masking;

function ntg() {
  const dictionary = exampleDictionaries("ntg", ["gateway.xml"]).find("DEMO_NTG");
  const wire = new NtgWire({ dictionary }, {}, "server", []);
  const allowCapture = vi.fn();
  wire.converse({ allowCapture }, {});
  const [[, masking]] = allowCapture.mock.calls;
  return { masking, encode: (name, fields) => text(wire.codec.encode(wire.compose(name, fields))) };
}

function itch() {
  const dictionaries = exampleDictionaries("itch", ["feed.xml"]);
  const packets = new Packets({}, { dictionary: dictionaries.find("DEMO_ITCH") });
  const encode = (name, fields) => text(packets.write(row(name, fields), { group: 1, sequence: 1 }));
  return { packets, encode };
}

/** Each kind of message is made twice: of a secret, and of its stars. */
const PROTOCOLS = {
  FIX: () => ({
    masking: fix,
    kinds: [
      () => frame(soh("35=D|11=1554|1554=plain|58=FIX 10=|")),
      (secret) => frame(soh(`35=A|554=${secret}|925=${secret}|108=30|`)),
      (secret) => frame(soh(`35=A|00554=${secret}|5001=${secret}|`)),
      (secret, hide) => frame(soh(`35=A|95=${2 * secret.length + 9}|96=${hide(soh(`${secret}|10=123|x${secret}`))}|`)),
      (secret, hide) => frame(soh(`35=A|95=2|96=${hide(soh(`${secret}|7=${secret}`))}|`)),
      (secret) => wrongBy(frame(soh(`35=A|554=${secret}|`)), 7),
      (secret) => frame(soh(`35=A|554=${secret}|`), "FIX.4.4", 3),
      (secret) => soh(`8=FIX.4.4|9=60|35=A|554=${secret}`) + frame(soh("35=0|")),
      (secret) => `\xff\x00554=${secret}${frame(soh("35=0|"))}`,
      (_, hide) => frame(soh(`35=5|58=${hide(KNOWN)} has expired|`)),
      (secret) => {
        const inner = frame(soh(`35=A|554=${secret}|`));
        return frame(`${soh(`35=n|925=${secret}|212=${inner.length}|213=`)}${inner}\x01`);
      },
    ],
  }),
  "FIX with a separator of its own": () => ({
    masking: fixMasking(codecFor(), NOTHING, "^A"),
    kinds: [(secret) => frame(soh(`35=A|554=${secret}|108=30|`)).replaceAll("\x01", "^A")],
  }),
  JSON: () => ({
    masking: json,
    kinds: [
      () => '{"Passwords":"plain"}',
      (secret, hide) => `\x00\x01{"a":1,"Password" : "${hide(`${secret}\\",}${secret}`)}","b":2}`,
      (secret, hide) => `{"token":${hide(`{"a":["${secret}]}"],"b":"${secret}"}`)},"secret":${hide("12345")}}`,
    ],
  }),
  SoupBinTCP() {
    const packets = new SoupBinPackets(codecOf(OUCH), "server");
    return {
      masking: packets.masking(packets.reader(() => {})),
      kinds: [
        () => text(packet("R")),
        (secret, hide) => text(login("user", hide(secret.padEnd(10)), "", 1)),
        (secret) => text(packet("L", "user  ", secret)),
        (_, hide) => text(packet("?", hide(KNOWN))),
      ],
    };
  },
  NTG() {
    const { masking, encode } = ntg();
    const logon = (secret, hide) =>
      encode("Logon", {
        Username: "user",
        Password: hide(secret.padEnd(16, "j")),
        NewPassword: hide(secret.padEnd(16, "k")),
      });
    return { masking, kinds: [() => encode("Heartbeat"), logon, (_, hide) => `noise ${hide(KNOWN)}`] };
  },
  ITCH() {
    const { packets, encode } = itch();
    const logon = (secret, hide) =>
      encode("LoginRequest", { Username: "user", Password: hide(secret.padEnd(10, "j")) });
    return { masking: itchMasking(packets), kinds: [() => encode("Time", { Seconds: 1 }), logon] };
  },
};

describe.each(Object.entries(PROTOCOLS))("%s", (name, protocol) => {
  test("has stars for each secret and is otherwise as it crossed, however it is split", async () => {
    const { masking, kinds } = protocol();
    for (let seed = 0; seed < 25; seed++) {
      const random = seeded(`${name} ${seed}`);
      const messages = Array.from({ length: 6 }, () => [random.pick(kinds), secretOf(random)]);
      const stream = messages.map(([make, secret]) => make(secret, (same) => same)).join("");
      const expected = messages.map(([make, secret]) => make(stars(secret), stars)).join("");
      expect(await captured(masking, stream, random), `seed ${seed}`).toBe(expected);
    }
  });

  test("keeps its length and none of a service's password, however it is damaged", async () => {
    const { masking, kinds } = protocol();
    for (let seed = 0; seed < 15; seed++) {
      const random = seeded(`${name} damage ${seed}`);
      let stream = Array.from({ length: 4 }, () => random.pick(kinds)("jkqwz", stars)).join("");
      for (const insert of [text([random.int(0, 255)]), text([2, random.int(0, 255)]), KNOWN + KNOWN]) {
        const at = random.int(0, stream.length);
        stream = stream.slice(0, at) + insert + stream.slice(at + random.int(0, 3));
      }
      stream += KNOWN.slice(0, random.int(4, 13));
      const masked = await captured(masking, stream, random);
      expect(masked, `seed ${seed}`).toHaveLength(stream.length);
      expect(masked, `seed ${seed}`).not.toMatch(/Kno|nown|Passw0|w0rd/);
    }
  });
});

test.each([
  ['<string name="Password"/>', false],
  ['<string name="Password"><delta/></string>', true],
  ['<string name="Password" charset="unicode"/>', false],
])("FAST with %s still decodes, to stars", async (field, streamBlockEncoded) => {
  const dictionary = templateOf(`<uInt32 name="Before"><increment/></uInt32>${field}<string name="After"/>`);
  const settings = { streamBlockEncoded, skipInitialByteAmount: 0 };
  const masking = fastMasking(loadSchema(settings, { dictionary }), settings, { received: new Context() });
  for (let seed = 0; seed < 10; seed++) {
    const random = seeded(`fast ${seed}`);
    const { encode, receiver, heard } = streamOf(dictionary, settings);
    const messages = [1, 2, 3].map((number) => ({ Before: `${number}`, Password: secretOf(random), After: "end" }));
    receiver.push(bytesOf(await captured(masking, messages.map((fields) => text(encode(fields))).join(""), random)));
    expect(heard()).toEqual(messages.map((fields) => ({ ...fields, Password: stars(fields.Password) })));
  }
});

test("a compressed ITCH chunk is hidden whole if it has any of a password", async () => {
  const { packets, encode } = itch();
  const chunkOf = (plain, hide = (same) => same) => {
    const body = text(deflateSync(bytesOf(plain), { level: 0 }));
    return `\xca\xfe${text([plain.length, 0, body.length, 0])}${hide(body)}`;
  };
  const [time, logon] = [
    encode("Time", { Seconds: 1 }),
    encode("LoginRequest", { Username: "u", Password: "jkqwzjkqwz" }),
  ];
  const chunks = (hide?) =>
    chunkOf(time) + chunkOf(logon.slice(0, -4), hide) + chunkOf(logon.slice(-4), hide) + chunkOf(time);
  expect(await captured(itchMasking(packets, undefined, 0xcafe), chunks(), seeded(1))).toBe(chunks(stars));
});

test("a secret whose start was sent before the run is masked", async () => {
  const { tap, finish } = capturing(fix, (earlier) => earlier.sent(soh("8=FIX.4.4|9=20|35=A|554=jkq")));
  tap.sent(soh("wz|108=30|"));
  expect(textOf((await finish()).packets)).toBe(soh("**|108=30|"));
});

describe.each([
  ["FIX", fix, soh("8=FIX.4.4|9=5|35=A|554=jkqwz|junk|925=zwqkj|5001=100.5|10=000|")],
  ["JSON", json, '{"login":{"password":"jkqwz","NewPassword":"zwqkj","secret":"100.5"'],
])("a password that a peer quotes in %s", (_name, masking, garbled) => {
  const receivedIn = (packets) => textOf(packets.filter(({ text }) => text.length !== garbled.length));

  test("is masked when only a garbled message gave it", async () => {
    const { tap, finish } = capturing(masking);
    tap.received(bytesOf("hello "));
    tap.sent(garbled);
    tap.received(bytesOf("jkqwz to zwqkj at 100.5"));
    expect(receivedIn((await finish()).packets)).toBe("hello ***** to ***** at 100.5");
  });

  test.each([1, 3, 4])("is masked when the peer pauses after %i of its characters", async (count) => {
    const { tap, finish } = capturing(masking);
    tap.received(bytesOf(`not ${KNOWN.slice(0, count)}`));
    vi.advanceTimersByTime(3000);
    tap.received(bytesOf(`${KNOWN.slice(count)}!`));
    expect(receivedIn((await finish()).packets)).toBe(`not ${stars(KNOWN)}!`);
  });
});

test("bytes that wait to be judged keep their place for a second, and then hold back no others", async () => {
  const { tap, finish } = capturing(fix);
  for (const [millis, sent] of [
    [500, "554=jk"],
    [1500, soh("|1=a|554=qw")],
  ]) {
    tap.sent(sent);
    tap.received(bytesOf("reply"));
    vi.advanceTimersByTime(millis);
  }
  const { packets } = await finish();
  expect(packets.map((each) => each.text)).toEqual(["554=**", "reply", "reply", soh("|1=a|554=**")]);
});

test("a secret without end stops the capture with a warning, and none of it is written", async () => {
  const { tap, finish } = capturing(fix);
  tap.sent(`554=${"j".repeat(2 ** 24)}`);
  vi.advanceTimersByTime(1200);
  const { packets, warnings } = await finish();
  expect(packets).toEqual([]);
  expect(warnings).toMatchObject([{ message: expect.stringContaining("Over 16 MB have crossed") }]);
});
