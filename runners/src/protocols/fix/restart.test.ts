import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, it, onTestFinished, vi } from "vitest";
import { stateInFolder, stateInMemory } from "../../services/index.ts";
import { listenAsVenue, logOnAs } from "./testing/peer.ts";
import { newClient, order, startClient, startServer } from "./testing/services.ts";
import { NOW, ORDER, report } from "./testing/wire.ts";

const RESUMING = { resetSeqNumFlag: false, autorelogin: false };

async function logOn(state, answerNumber, settings = {}) {
  const venue = await listenAsVenue();
  const { client, host } = await startClient(venue.port, { ...RESUMING, ...settings }, state);
  const peer = await venue.answerLogon(`35=A|34=${answerNumber}|98=0|108=30|`);
  await client.ready();
  return { client, host, peer };
}

function stateOnDisk() {
  const folder = mkdtempSync(join(tmpdir(), "tarpon-fix-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  return stateInFolder(folder, "test");
}

const stateOf = (values) => ({
  read: async (key) => values.get(key),
  write: async (key, value) => void values.set(key, value),
  remove: async (key) => void values.delete(key),
});

it("a client goes on from its numbers, and resends what it sent before", async () => {
  const state = stateOnDisk();
  const first = await logOn(state, 1);
  await first.client.send(order("A", { Text: "Zürich" }));
  first.peer.send(report(2));
  await first.host.until(() => first.host.ids().length);
  await first.client.stop();

  const { peer } = await logOn(state, 3);
  expect(peer.logon).toContain("|34=4|");
  peer.send("35=2|34=4|7=2|16=2|");
  expect(await peer.next()).toMatch(/^35=D\|43=Y\|34=2\|11=A\|.*\|58=Zürich\|/);
});

it("a crash at any moment reuses no number", async () => {
  const values = new Map();
  const { client, peer } = await logOn(stateOf(values), 1);
  await client.setSequenceNumbers({ nextToSend: 50_000 });
  for (let sent = 0; sent < 12_000; sent++) await client.send(order("A"));
  expect(await peer.next()).toContain("|34=50000|");
  const survivor = newClient(RESUMING, stateOf(new Map(values)));
  expect((await survivor.client.sequenceNumbers())[0].nextToSend).toBeGreaterThanOrEqual(62_000);
  expect(survivor.host.events).toEqual([expect.stringContaining("not closed in order")]);
});

it("numbers that are set on a stopped client are used, until the schedule opens anew", async () => {
  vi.useFakeTimers({ now: NOW, toFake: ["Date"] });
  onTestFinished(() => void vi.useRealTimers());
  const state = stateInMemory();
  await newClient(RESUMING, state).client.setSequenceNumbers({ nextToSend: 7, nextExpected: 9 });
  const { client, peer } = await logOn(state, 9);
  expect(peer.logon).toContain("|34=7|");
  await client.disconnect(true);
  await client.stop();
  const numbers = () => newClient(RESUMING, state).client.sequenceNumbers();
  expect(await numbers()).toEqual([{ peer: "VENUE", nextToSend: 8, nextExpected: 10 }]);
  vi.setSystemTime(NOW + 86_400_000);
  expect(await numbers()).toEqual([{ peer: "VENUE", nextToSend: 1, nextExpected: 1 }]);
});

it("damaged messages are gap filled, and damaged numbers start from 1, each with a warning", async () => {
  const values = new Map();
  const first = await logOn(stateOf(values), 1);
  await first.client.send(order("A"));
  await first.client.stop();
  const damaged = (part) => stateOf(new Map([...values].map(([key, value]) => [key, part.test(key) ? "{" : value])));

  const { peer, host } = await logOn(damaged(/sent/), 2);
  peer.send("35=2|34=3|7=2|16=2|");
  expect(await peer.next()).toBe("35=4|34=2|43=Y|36=3|123=Y|");
  expect(host.events[0]).toContain("Some stored messages cannot be read");
  expect((await logOn(damaged(/./), 1)).host.events[0]).toContain("cannot be read, and start from 1");
});

it("a store that cannot be written gives a warning, and trading goes on", async () => {
  const { client, host, peer } = await logOn(
    { ...stateInMemory(), write: () => Promise.reject(new Error("disk full")) },
    1,
  );
  await client.send(order("A"));
  expect(await peer.next()).toContain("11=A");
  expect(host.events[0]).toBe("The sequence numbers cannot be stored, and may not outlive a restart: disk full");
  await expect(client.setSequenceNumbers({ nextToSend: 9 })).rejects.toThrow("disk full");
});

it("a server remembers each client", async () => {
  const state = stateOnDisk();
  const first = await startServer({}, state);
  const [one] = [await logOnAs(first.port, "ONE"), await logOnAs(first.port, "TWO")];
  one.send(`35=D|34=2|11=A|${ORDER}`);
  await one.next();
  await first.server.stop();

  const { server, port } = await startServer({}, state);
  expect((await server.sequenceNumbers()).sort((a, b) => a.peer.localeCompare(b.peer))).toEqual([
    { peer: "ONE", nextToSend: 4, nextExpected: 3 },
    { peer: "TWO", nextToSend: 3, nextExpected: 2 },
  ]);
  const again = await logOnAs(port, "ONE", "35=A|34=3|98=0|108=30|");
  again.send("35=2|34=4|7=2|16=2|");
  expect([again.answer, await again.next()]).toEqual([
    "35=A|34=4|98=0|108=30|",
    expect.stringMatching(/^35=8\|43=Y\|34=2\|.*11=A/),
  ]);
});
