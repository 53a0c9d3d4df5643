import fc from "fast-check";
import { expect, test } from "vitest";
import { formatMicros, parseQuery } from "../query/index.ts";
import { anyMessage, anyQuery, EPOCH } from "../query/testing/arbitraries.ts";
import { oracle } from "../query/testing/oracle.ts";
import { ChunkBuilder, comparePlaces, expandChunk, messagesOfChunk, searchStreams } from "./index.ts";

/** Streams from lists of chunks of messages, and a store of them in memory that counts what it is asked. */
async function stored(contents) {
  const [heads, streams, asked] = [{}, [], { heads: 0, data: 0 }];
  for (const [position, chunks] of contents.entries()) {
    const id = `s${position}`;
    const stream = { id, position, firstChunk: 0, chunks: chunks.length, firstAt: Number.POSITIVE_INFINITY, lastAt: 0 };
    heads[id] = [];
    for (const [number, messages] of chunks.entries()) {
      const builder = new ChunkBuilder(stream.lastAt);
      for (const message of messages) builder.add(message);
      heads[id].push({ ...(await builder.seal()), number });
      stream.firstAt = Math.min(stream.firstAt, builder.firstAt);
      stream.lastAt = Math.max(stream.lastAt, builder.lastAt);
    }
    streams.push(stream);
  }
  const store = {
    async *read({ streamId }, { from, until, newestFirst }) {
      const inRange = heads[streamId].filter(({ number }) => number >= from && number < until);
      for (const head of newestFirst ? inRange.reverse() : inRange) {
        asked.heads++;
        yield head;
      }
    },
    async dataOf(_, { data }) {
      asked.data++;
      return data;
    },
  };
  function scan(query, newestFirst, from = undefined) {
    const inOrder = streams.toSorted((a, b) =>
      newestFirst ? b.lastAt - a.lastAt || b.position - a.position : a.firstAt - b.firstAt || a.position - b.position,
    );
    return searchStreams({ store, workspaceId: "w", query, newestFirst, from }, inOrder);
  }
  async function steps(query, newestFirst = false, from = undefined) {
    const all = [];
    for await (const step of scan(parseQuery(query), newestFirst, from)) all.push(step);
    return all;
  }
  return { heads, asked, scan, steps };
}

/** Stops at every `stride`th step, as a search that is out of time does, and begins again from there. */
async function inPages(scan, query, newestFirst, stride) {
  const found = [];
  for (let from: unknown, isDone = false; !isDone; ) {
    let taken = 0;
    isDone = true;
    for await (const { place, message } of scan(query, newestFirst, from)) {
      const isPast = !from || comparePlaces(place, from) * (newestFirst ? -1 : 1) > 0;
      if (taken++ >= stride && isPast) {
        [from, isDone] = [place, false];
        break;
      }
      if (message) found.push(message);
    }
  }
  return found;
}

/** By the latest time in each one's stream so far, which is its own unless the clock went back. */
function inOrder(contents) {
  const placed = contents.flatMap((chunks) => {
    const messages = chunks.flat();
    return messages.map((message, index) => [Math.max(...messages.slice(0, index + 1).map(({ at }) => at)), message]);
  });
  return placed.sort(([a], [b]) => a - b).map(([, message]) => message);
}

const some = (arbitrary, maxLength) => fc.array(arbitrary, { minLength: 1, maxLength });
const plain = (at, fields = {}) => {
  const labels = { service: "s", direction: "sent", from: "s", to: "t", namespace: "n", name: "Order" };
  return { id: at, at: EPOCH + at, ...labels, admin: false, fields, raw: "" };
};
const countTo = (count, make) => Array.from({ length: count }, (_, index) => make(index));
const messagesIn = (steps) => steps.flatMap(({ message }) => (message ? [message.id] : []));

test("any text comes back from a chunk as it was", async () => {
  const text = fc.string({ unit: fc.nat(0xffff).map((unit) => String.fromCharCode(unit)) });
  const value = fc.constantFrom("", "1", "a", "A1", "1.50", "=", "\x01");
  const pair = fc
    .tuple(fc.constantFrom("8", "08", "", "x", "123456789"), fc.oneof(value, text))
    .map(([tag, value]) => `${tag}=${value}\x01`);
  const raw = fc.tuple(fc.array(pair), fc.oneof(value, text)).map(([pairs, rest]) => pairs.join("") + rest);
  const message = fc
    .tuple(anyMessage, raw, fc.maxSafeNat())
    .map(([base, raw, at]) => ({ ...base, raw, name: raw, at }));
  const property = fc.asyncProperty(some(message, 10), async (messages) => {
    const builder = new ChunkBuilder(0);
    for (const each of messages) builder.add(each);
    expect([...messagesOfChunk(await expandChunk((await builder.seal()).data))]).toEqual(messages);
  });
  await fc.assert(property, { seed: 1, numRuns: 300 });
});

test("pruning and paging never hide a match or repeat one, whatever the clocks did", async () => {
  let [matches, opened, chunks] = [0, 0, 0];
  const streams = some(some(some(anyMessage, 3), 3), 3);
  const property = fc.asyncProperty(
    streams,
    some(anyQuery, 12),
    fc.integer({ min: 1, max: 8 }),
    async (contents, queries, stride) => {
      const { scan, asked } = await stored(contents);
      for (const query of queries) {
        const expected = inOrder(contents).filter((message) => oracle(query, message));
        asked.data = 0;
        expect(await inPages(scan, query, false, Number.POSITIVE_INFINITY)).toEqual(expected);
        [matches, opened, chunks] = [matches + expected.length, opened + asked.data, chunks + contents.flat().length];
        const newestFirst = stride % 2 === 0;
        expect(await inPages(scan, query, newestFirst, stride)).toEqual(newestFirst ? expected.toReversed() : expected);
      }
    },
  );
  await fc.assert(property, { seed: 2, numRuns: 120 });
  expect(matches).toBeGreaterThan(1000);
  expect(opened).toBeLessThan(0.9 * chunks);
}, 60_000);

test("every spelling of a number finds every other", async () => {
  const spellings = [
    ["0", "-0", "+0.00", ".0", "0."],
    ["10", "010", "+10.", "10.000"],
    ["-.5", "-00.50"],
    ["100.001", "0100.0010"],
  ];
  const { steps } = await stored([spellings.flat().map((Price, at) => [plain(at, { Price })])]);
  for (const same of spellings) {
    for (const sought of same) {
      const found = (await steps(`Price = ${sought}`)).flatMap(({ message }) => message?.fields.Price ?? []);
      expect(found).toEqual(same);
    }
  }
});

test("one order is found without opening the other chunks, and a time without reading their heads", async () => {
  const chunks = countTo(200, (chunk) =>
    countTo(50, (index) => plain(chunk * 50 + index, { Id: `C-${chunk * 50 + index}x` })),
  );
  const { steps, asked, scan } = await stored([chunks, [[plain(5000)]]]);
  expect(messagesIn(await steps("Id = 'C-7777x'"))).toEqual([7777]);
  expect(asked.data).toBeLessThan(6);

  asked.heads = 0;
  expect(messagesIn(await steps(`msg_timestamp >= '${formatMicros(EPOCH + 9998)}'`))).toEqual([9998, 9999]);
  expect(asked.heads).toBeLessThan(25);

  // A cursor that stands in another stream.
  for (const [newestFirst, next] of [
    [false, [5000, 5001, 5002]],
    [true, [5000, 5000, 4999]],
  ]) {
    const found = [];
    asked.heads = 0;
    for await (const { message } of scan(parseQuery(""), newestFirst, [EPOCH + 5000, 1, 0, 0])) {
      if (message && found.push(message.id) === 3) break;
    }
    expect([found, asked.heads < 30]).toEqual([next, true]);
  }
});

test.each([false, true])("a chunk that is gone or damaged is declared, newest first: %s", async (newestFirst) => {
  const { heads, steps } = await stored([countTo(7, (chunk) => [plain(chunk * 10), plain(chunk * 10 + 5)])]);
  heads.s0 = heads.s0.filter(({ number }) => ![0, 2, 6].includes(number));
  heads.s0[2].data = Buffer.from("not brotli");
  const all = await steps("", newestFirst);
  const holes = all.flatMap(({ hole }) => (hole ? [[hole.from - EPOCH, hole.to - EPOCH]] : []));
  expect(newestFirst ? holes.reverse() : holes).toEqual([
    [0, 5],
    [15, 25],
    [40, 45],
    [55, 65],
  ]);
  expect(messagesIn(all).sort((a, b) => a - b)).toEqual([10, 15, 30, 35, 50, 55]);
});
