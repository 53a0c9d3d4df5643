import { createHash, randomUUID } from "node:crypto";
import { ChunkBuilder } from "@tarpon/shared/storage";
import { expect } from "vitest";
import { eventually, LOOP } from "../../../../test-support/platform/index.ts";
import { messageStreams } from "../../db/schema/index.ts";
import { tenantOf } from "../../platform/platform.ts";
import { recordIdleStream } from "../streams.ts";

export const DAY = 86_400_000_000;
export const daysAgo = (days) => Date.now() * 1000 - days * DAY;
export const countTo = (count, make = (index) => index) => Array.from({ length: count }, (_, index) => make(index));

/** Text that does not compress below `bytes`. */
export const noise = (seed, bytes) => createHash("shake256", { outputLength: bytes }).update(`${seed}`).digest("hex");

/** As `LOOP` would have received it. */
export function news(at, Headline, more = {}) {
  const labels = {
    service: "loop",
    direction: "received",
    from: "peer",
    to: "loop",
    namespace: "FIX_4_4",
    name: "News",
  };
  return { id: 1, at, ...labels, admin: false, fields: { Headline }, raw: `148=${Headline}`, ...more };
}

export const headlines = (items) => items.map(({ fields }) => fields.Headline);

/** A new workspace with one environment, whose past a test can write without a runner. */
export async function workspaceOf(platform) {
  const user = await platform.signUp();
  const tenant = tenantOf(platform.stack.platform, user.workspaceId);
  const environment = await user.environment("lab", [LOOP]);
  const store = platform.stack.platform.storage.messages;

  function stream(scope = environment.id) {
    const [id, runnerId] = [randomUUID(), randomUUID()];
    const address = { workspaceId: user.workspaceId, streamId: id };
    const tally = { revision: 0, chunks: 0, stored: 0, lost: 0, gaps: [] };
    let opening: Promise<unknown> | undefined;
    async function tell(closed = false) {
      opening ??= tenant.transaction((tx) => tx.insert(messageStreams).values({ id, runnerId, scope }));
      await opening;
      await recordIdleStream(tenant, runnerId, id, {
        scope,
        messages: { ...tally, revision: ++tally.revision },
        closed,
      });
    }
    async function write(...chunks) {
      for (const messages of chunks) {
        const builder = new ChunkBuilder(tally.lastAt ?? 0);
        for (const message of messages) builder.add(message);
        await store.write(address, [{ ...(await builder.seal()), number: tally.chunks++ }]);
        tally.stored += messages.length;
        tally.firstAt = Math.min(tally.firstAt ?? builder.firstAt, builder.firstAt);
        tally.lastAt = Math.max(tally.lastAt ?? 0, builder.lastAt);
      }
    }
    async function heads() {
      const all = [];
      for await (const head of store.read(address, { until: 1_000_000 })) all.push(head);
      return all;
    }
    return { id, runnerId, address, tally, tell, write, heads };
  }

  async function seed(chunks, scope = undefined) {
    const made = stream(scope);
    await made.write(...chunks);
    await made.tell(true);
    return made;
  }

  async function search(request = {}) {
    const found = { items: [], gaps: [] };
    for (let cursor: unknown; cursor !== null; ) {
      const page = await user.post("/messages/search", { ...request, cursor });
      found.items.push(...page.items);
      [found.gaps, cursor] = [page.gaps, page.nextCursor];
    }
    return found;
  }

  const jobWhen = ({ id }, expected) =>
    eventually(async () => {
      const job = await user.get(`/jobs/${id}`);
      expect(job).toMatchObject(expected);
      return job;
    });
  const done = async (path, request) => jobWhen(await user.post(path, request), { state: "DONE" });

  async function fileOf({ id }) {
    const response = await fetch(`${user.origin}/api/v1/jobs/${id}/file`, { headers: { cookie: user.cookie } });
    expect(response.headers.get("content-disposition")).toMatch(/^attachment/);
    return Buffer.from(await response.arrayBuffer());
  }

  return { user, tenant, environment, store, stream, seed, search, jobWhen, done, fileOf };
}
