import { createHash } from "node:crypto";
import fc from "fast-check";
import { expect, test } from "vitest";
import { MAX_CHUNK_BYTES, packChunks, unpackChunk } from "./message-chunks.ts";

const anyText = fc.string({ unit: fc.nat(0xffff).map((unit) => String.fromCharCode(unit)) });
const anyMessage = fc.record({ at: fc.nat(), service: anyText, name: anyText, raw: anyText });

/** Text that does not compress below `bytes`. */
const noise = (seed, bytes) => createHash("shake256", { outputLength: bytes }).update(`${seed}`).digest("base64");
const unpackAll = async (chunks) => (await Promise.all(chunks.map(unpackChunk))).flat();

test("any messages come back as they were, in chunks whose labels cover them", async () => {
  const property = fc.asyncProperty(fc.array(anyMessage), async (messages) => {
    const { chunks } = await packChunks(messages);
    expect(await unpackAll(chunks)).toEqual(messages);
    for (const chunk of chunks) {
      for (const { at, service, name } of await unpackChunk(chunk)) {
        expect([at >= chunk.firstAt, at <= chunk.lastAt]).toEqual([true, true]);
        expect([chunk.services.includes(service), chunk.names.includes(name)]).toEqual([true, true]);
      }
    }
  });
  await fc.assert(property, { seed: 1, numRuns: 50 });
});

test("no chunk outgrows an item, and a message that would is handed back", async () => {
  const sizes = [200_000, 200_000, 500_000, 10, 200_000];
  const messages = sizes.map((size, at) => ({ at, service: "s", name: "n", raw: noise(at, size) }));
  const { chunks, oversized } = await packChunks(messages);
  expect(oversized).toEqual([messages[2]]);
  expect(await unpackAll(chunks)).toEqual(messages.toSpliced(2, 1));
  expect(Math.max(...chunks.map(({ data }) => data.length))).toBeLessThanOrEqual(MAX_CHUNK_BYTES);
});
