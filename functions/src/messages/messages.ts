import type { Page, PageQuery, StoredMessage } from "@tarpon/shared/contracts";
import { unpackChunk } from "@tarpon/shared/storage";
import { eq } from "drizzle-orm";
import { z } from "zod";
import { messageStreams } from "../db/schema/index.ts";
import { MAX_PAGE_BYTES, readCursor, writeCursor } from "../http/paging.ts";
import type { Tenant } from "../platform/platform.ts";
import { findRun } from "../runs/runs.ts";

/** The chunk, and the place within it, of the next message. */
const BY_CHUNK = z.tuple([z.int32().min(0), z.int32().min(0)]);

export async function listRunMessages(tenant: Tenant, runId: string, query: PageQuery): Promise<Page<StoredMessage>> {
  const [from, skip] = readCursor(query.cursor, BY_CHUNK) ?? [0, 0];
  const [stream] = await tenant.transaction(async (tx) => {
    await findRun(tx, runId);
    return tx.select().from(messageStreams).where(eq(messageStreams.runId, runId));
  });
  const items: StoredMessage[] = [];
  if (!stream) return { items, nextCursor: null };
  const address = { workspaceId: tenant.workspaceId, streamId: stream.id };
  let bytes = 0;
  for await (const chunk of tenant.platform.storage.messages.read(address, { from, until: stream.chunks })) {
    for (const [index, message] of (await unpackChunk(chunk)).entries()) {
      if (chunk.number === from && index < skip) continue;
      bytes += Buffer.byteLength(JSON.stringify(message));
      const isFull = items.length >= query.limit || (items.length > 0 && bytes > MAX_PAGE_BYTES);
      if (isFull) return { items, nextCursor: writeCursor([chunk.number, index]) };
      items.push(message);
    }
  }
  return { items, nextCursor: null };
}
