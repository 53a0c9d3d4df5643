import { createHash } from "node:crypto";
import { MAX_GAPS_PER_STREAM, messageTallySchema } from "@tarpon/shared/contracts";
import { expandChunk, MAX_MESSAGE_CHARACTERS, messagesOfChunk } from "@tarpon/shared/storage";
import fc from "fast-check";
import { expect, test, vi } from "vitest";
import { GapList } from "./gap-list.ts";
import { MessageWriter } from "./message-writer.ts";
import { RunMessages } from "./run-messages.ts";
import { Spool } from "./spool.ts";

const noise = (seed, bytes) => createHash("shake256", { outputLength: bytes }).update(`${seed}`).digest("base64");
const message = (id, raw = noise(id, 30)) => {
  const labels = { service: "s", direction: "sent", from: "s", to: "t", namespace: "n", name: "Order" };
  return { id, at: 1000 + id, ...labels, admin: false, fields: {}, raw };
};
const ids = (from, until) => Array.from({ length: until - from }, (_, index) => from + index);

function setUp({ spool = new Spool(2 ** 25), patienceMillis = 60_000 } = {}) {
  const store = { isAway: false, chunks: [] };
  async function write(chunks) {
    if (store.isAway) throw new Error("No route to the store.");
    for (const chunk of chunks) store.chunks[chunk.number] = chunk;
  }
  const writer = new MessageWriter({
    write,
    spool,
    patienceMillis,
    onTally: (tally) => messageTallySchema.parse(tally),
  });
  async function storedIds() {
    const contents = await Promise.all(
      store.chunks.map(async ({ data }) => [...messagesOfChunk(await expandChunk(data))]),
    );
    return contents.flat().map(({ id }) => id);
  }
  const add = (from, until) => {
    for (const id of ids(from, until)) writer.add(message(id));
  };
  return { store, spool, writer, add, storedIds };
}

test("while the store is away, what passes the queue's size goes to disk, and all of it is stored in order later", async () => {
  const { store, spool, writer, add, storedIds } = setUp({ spool: new Spool(150_000), patienceMillis: 0 });
  store.isAway = true;
  add(0, 40_001);
  await vi.waitFor(() => expect(spool.diskBytes).toBeGreaterThan(1_000_000), { timeout: 20_000 });
  expect(spool.memoryBytes).toBeLessThanOrEqual(150_000);
  expect(await writer.catchUp(20)).toBe(false);
  store.isAway = false;
  await writer.settle();
  expect(await storedIds()).toEqual(ids(0, 40_001));
  expect(writer.tally).toMatchObject({ stored: 40_001, lost: 0, gaps: [], firstAt: 1000, lastAt: 41_000 });
  expect([spool.memoryBytes, spool.diskBytes]).toEqual([0, 0]);
});

test("what fits on no disk is counted and declared, and the stream goes on", async () => {
  const { writer, add, storedIds } = setUp({ spool: new Spool(0, 30_000) });
  add(0, 10);
  await writer.settle();
  add(10, 2010);
  add(2010, 2020);
  await writer.settle();
  expect(await storedIds()).toEqual([...ids(0, 10), ...ids(2010, 2020)]);
  const gaps = [{ reason: "storeAway", from: 1010, to: 3009, count: 2000 }];
  expect(writer.tally).toMatchObject({ stored: 20, lost: 2000, gaps });
});

test("a run that has waited out its patience is told so, and every message is either stored or lost", async () => {
  const { store, spool, writer, add } = setUp({ patienceMillis: 30 });
  add(0, 5);
  await writer.settle();
  store.isAway = true;
  add(5, 4500);
  await expect(writer.settle()).rejects.toThrow("Messages could not be stored: No route to the store.");
  expect(writer.tally).toMatchObject({ stored: 5, lost: 4495, gaps: [{ from: 1005, to: 5499, count: 4495 }] });
  expect(spool.memoryBytes).toBe(0);
});

test("a message that is too big is lost, and one that the settings leave out is only noted", async () => {
  const { writer, storedIds } = setUp();
  writer.add({ ...message(1, "x".repeat(MAX_MESSAGE_CHARACTERS)), fields: { Text: "y" } });
  writer.leaveOut({ at: 7, service: "s", name: "Heartbeat" }, "excluded");
  writer.add({ ...message(2), fields: { Other: "a", Text: "b" } });
  await writer.settle();
  expect(await storedIds()).toEqual([2]);
  const gaps = [
    { reason: "tooBig", name: "Order", from: 1001 },
    { reason: "excluded", name: "Heartbeat", from: 7 },
  ];
  expect(writer.tally).toMatchObject({ stored: 1, lost: 1, gaps });
});

test("a run's report counts what could not be kept, and not what the settings left out", async () => {
  const policy = { excludedMessages: ["Quote"], storeAdminMessages: false, storageQueueMegabytes: 1 };
  const lease = { call: async () => policy, renewSoon() {} };
  const storage = { messages: { write: () => Promise.reject(new Error("Down.")) } };
  const messages = await RunMessages.open({ storage, leaseMillis: 0 }, lease, { runId: "r", scope: "s" });
  const leftOut = [{ name: "Quote" }, { admin: true }];
  for (const more of [{}, ...leftOut, { admin: true, rejected: "Garbled." }])
    messages.add({ ...message(1), ...more }, true);
  messages.add(message(2), false);
  await expect(messages.settle()).rejects.toThrow("Down.");
  const warning = "2 messages could not be stored, since the message store could not be reached.";
  expect([messages.warnings, lease.messages.lost]).toEqual([[{ severity: "warning", message: warning }], 2]);
});

test("however many gaps there are, each stays covered and counted", () => {
  const gap = fc.record({
    reason: fc.constantFrom("excluded", "tooBig", "storeAway"),
    from: fc.nat(1e9),
    service: fc.nat(20).map(String),
    name: fc.oneof(fc.nat(20).map(String), fc.constant("long".repeat(100))),
  });
  const property = fc.property(fc.array(gap, { minLength: 100, maxLength: 600, size: "max" }), (given) => {
    const list = new GapList();
    for (const each of given) list.add({ ...each, to: each.from, count: 1 });
    const kept = list.toArray();
    const isCovered = ({ reason, from, service, name }) =>
      kept.some(
        (gap) =>
          gap.reason === reason &&
          gap.from <= from &&
          gap.to >= from &&
          (gap.service ?? service) === service &&
          (gap.name ?? name) === name,
      );
    expect(given.filter((each) => !isCovered(each))).toEqual([]);
    expect(kept.length).toBeLessThanOrEqual(MAX_GAPS_PER_STREAM);
    expect(kept.reduce((sum, { count }) => sum + count, 0)).toBe(given.length);
  });
  fc.assert(property, { seed: 3, numRuns: 20 });
});
