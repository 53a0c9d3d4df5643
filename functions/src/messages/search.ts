import type { MessagePage, MessageSearch, Page, PageQuery, StoredMessage } from "@tarpon/shared/contracts";
import { comparePlaces, type Place } from "@tarpon/shared/storage";
import { z } from "zod";
import { readCursor, writeCursor } from "../http/paging.ts";
import type { Tenant } from "../platform/platform.ts";
import { Findings, SEARCH_MILLIS } from "./findings.ts";
import { Selection } from "./selection.ts";

const placeSchema = z.tuple([z.int().min(0), z.int().min(0), z.int32().min(-1), z.int32().min(0)]);

/** Stops after `millis` at the latest, with a cursor that has moved on. */
export async function searchMessages(
  tenant: Tenant,
  request: MessageSearch,
  millis = SEARCH_MILLIS,
): Promise<MessagePage> {
  const { order, limit, cursor } = request;
  const findings = new Findings(limit, millis);
  const [, from] = readCursor(cursor, z.tuple([z.literal(order), placeSchema])) ?? [];
  const isPastCursor = (place: Place) => !from || comparePlaces(place, from) * (order === "newest" ? -1 : 1) > 0;
  const selection = await Selection.of(tenant, request);
  let next: Place | undefined;
  for await (const step of selection.scan(order === "newest", from)) {
    findings.noteHole(step);
    if (findings.isFull && isPastCursor(step.place)) {
      next = step.place;
      break;
    }
    findings.take(step);
  }
  return {
    items: findings.items,
    nextCursor: next ? writeCursor([order, next]) : null,
    searchedTo: next?.[0] ?? null,
    gaps: findings.gapsWith(await selection.gaps()),
  };
}

export async function listRunMessages(tenant: Tenant, runId: string, query: PageQuery): Promise<Page<StoredMessage>> {
  const { items, nextCursor } = await searchMessages(tenant, { ...query, runId, query: "", order: "oldest" });
  return { items: items.map(({ key, text, runId, environmentId, ...message }) => message), nextCursor };
}
