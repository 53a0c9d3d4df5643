import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { codecFor } from "../testing/services.ts";
import { frame, pipes, report, soh, withHeader } from "../testing/wire.ts";

const good = (number, extra = "") => frame(withHeader(report(number)) + extra);
const data = (lengthTag, tag, bytes) => `${lengthTag}=${bytes.length}|${tag}=${bytes}|`;

function feed(chunks, settings = {}) {
  const out = { frames: [], garbled: [], all: "", mostBuffered: 0 };
  const framer = codecFor(settings).framer({
    frame(raw) {
      out.frames.push(raw);
      out.all += raw;
    },
    garbled(bytes, reason) {
      out.garbled.push([pipes(bytes), reason]);
      out.all += bytes;
    },
  });
  for (const chunk of chunks) {
    const buffer = Buffer.from(chunk, "latin1");
    framer.push(buffer);
    // The socket reads into the same buffer again.
    buffer.fill(0);
    out.mostBuffered = Math.max(out.mostBuffered, framer.buffered);
  }
  return Object.assign(out, { framer });
}

function cutAt(text, places) {
  const ends = [...places.map((place) => place % (text.length + 1)).sort((one, other) => one - other), text.length];
  return ends.map((end, at) => text.slice(ends[at - 1] ?? 0, end));
}

const everySplit = (text) => Array.from({ length: text.length + 1 }, (_, at) => cutAt(text, [at]));

describe("good messages", () => {
  it("are the same wherever the reads split them, even within a character or a message held as data", () => {
    const euro = Buffer.from("€ 注文").toString("latin1");
    const messages = [good(1, `58=${euro}|`), good(2, data(354, 355, good(9))), good(3)];
    for (const chunks of [...everySplit(messages.join("")), [...messages.join("")]]) {
      expect(feed(chunks)).toMatchObject({ frames: messages, garbled: [] });
    }
  });

  it("may have a BodyLength with leading zeros", () => {
    const content = withHeader(report(1));
    const padded = frame(content, "FIX.4.4", `0000${content.length}`);
    expect(feed([padded]).frames).toEqual([padded]);
  });
});

describe("after bad bytes, the next message is read at once, and they are kept with the reason", () => {
  const content = withHeader(report(1));
  const size = content.length;
  const withLength = (length) => frame(content, "FIX.4.4", length);
  it.each([
    ["garbage", "GET / HTTP/1.1\r\n", "not part of a message"],
    ["garbage that starts like a message", "8=FIX", "no CheckSum(10)"],
    ["a short length", withLength(size - 5), `is ${size - 5}, and should be ${size}`],
    ["a long length", withLength(size + 5), `is ${size + 5}, and should be ${size}`],
    ["a length far beyond what comes", withLength(100_000), `is 100000, and should be ${size}`],
    ["a length that ends with the next message", withLength(size + good(2).length), `should be ${size}`],
    ["a length over the cap", withLength(999_999_999), "maxMessageSize allows 4194304"],
    ["an empty length", withLength(""), "not a number"],
    ["a negative length", withLength(-4), "not a number"],
    ["a wrong checksum", good(1).replace("ACME", "ACMF"), /CheckSum\(10\) is \d{3}, and should be \d{3}/],
    ["a short checksum", good(1).replace(/\d\d(.)$/, "$1"), "not three digits"],
    ["half a message", good(1).slice(0, 50), "no CheckSum(10)"],
    ["a wrong length around a message held as data", frame(content + data(354, 355, good(9)), "FIX.4.4", 20), "is 20"],
  ])("%s", (_, bad, reason) => {
    for (const chunks of everySplit(bad + good(2))) {
      const { frames, garbled } = feed(chunks);
      expect(frames).toEqual([good(2)]);
      expect(garbled.map(([bytes]) => bytes)).toEqual([pipes(bad)]);
      expect(garbled[0][1]).toMatch(reason);
    }
  });

  it("gives up garbage that nothing follows, but waits for the rest of a slow message", () => {
    const [noise, slow] = [feed(["hello"]), feed([good(1).slice(0, 40)])];
    for (let times = 0; times < 5; times++) for (const { framer } of [noise, slow]) framer.nudge();
    expect(noise.garbled).toEqual([["hello", expect.any(String)]]);
    expect(slow.garbled).toEqual([]);
    slow.framer.end();
    expect(slow.garbled[0][1]).toBe("The connection closed in the middle of this message.");
  });

  it("caps a frame at maxMessageSize, to the byte", () => {
    expect(feed([good(1)], { maxMessageSize: good(1).length }).frames).toHaveLength(1);
    expect(feed([good(1)], { maxMessageSize: good(1).length - 1 }).frames).toHaveLength(0);
  });
});

describe("seeded fuzz", () => {
  const bytes = fc.uint8Array({ maxLength: 40 }).map((array) => Buffer.from(array).toString("latin1"));
  const scrap = fc.constantFrom(
    "8=FIX",
    "8=FIX.4.4|",
    "9=",
    "9=12|",
    "|",
    "=",
    "10=",
    "10=000|",
    "95=30|96=",
    "9",
    "35=",
  );
  const damaged = fc.tuple(fc.nat(130), fc.nat(12), bytes).map(([at, removed, inserted]) => {
    const raw = good(1, data(354, 355, "a|b"));
    return raw.slice(0, at) + inserted + raw.slice(at + removed);
  });
  const stream = fc.array(fc.oneof(bytes, scrap.map(soh), damaged, fc.constant(good(1))), { maxLength: 30 });

  it("gives every byte back once and in order, holds no more than the cap, and makes frames that decode", () => {
    const codec = codecFor();
    const holds = (pieces, places) => {
      const text = pieces.join("");
      const out = feed(cutAt(text, places), { maxMessageSize: 256 });
      expect(out.mostBuffered).toBeLessThanOrEqual(256);
      out.framer.end();
      expect(out.all).toBe(text);
      for (const raw of out.frames) expect(["string", "object"]).toContain(typeof codec.decode(raw));
    };
    fc.assert(fc.property(stream, fc.array(fc.nat()), holds), { seed: 4, numRuns: 2000 });
  });

  it("finds every good message among damaged ones", () => {
    const cut = fc.tuple(fc.nat(120), fc.nat(12), bytes).map(([at, removed, inserted]) => {
      return good(1).slice(0, at) + inserted + good(1).slice(at + removed);
    });
    const holds = (noises, places) => {
      const messages = noises.map((_, at) => good(at + 2));
      const { frames } = feed(cutAt(noises.map((noise, at) => noise + messages[at]).join(""), places));
      expect(frames.filter((raw) => messages.includes(raw))).toEqual(messages);
    };
    const noise = fc.oneof(
      bytes,
      cut,
      fc.nat(120).map((length) => good(1).slice(0, length)),
    );
    fc.assert(fc.property(fc.array(noise, { maxLength: 6 }), fc.array(fc.nat()), holds), { seed: 5, numRuns: 2000 });
  });

  // Reading all that follows again from each start would take hours.
  it.each(["8=FIX", "8=FIX|9=5|95=9|96=", "8=FIX|9=3999999|", "8=FIX.4.4|9=1|1=", "\0"])(
    "gets through 5 MB of %j, and reads on",
    (unit) => {
      const flood = soh(unit).repeat(65_536 / unit.length);
      let [seen, frames] = [0, 0];
      const framer = codecFor().framer({ frame: () => frames++, garbled: (text) => (seen += text.length) });
      for (let times = 0; times < 80; times++) {
        framer.push(Buffer.from(flood, "latin1"));
        expect(framer.buffered).toBeLessThanOrEqual(4 * 1024 * 1024);
      }
      framer.end();
      framer.push(Buffer.from(good(1), "latin1"));
      expect([seen, frames]).toEqual([flood.length * 80, 1]);
    },
  );
});
