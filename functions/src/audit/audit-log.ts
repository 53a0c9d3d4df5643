import {
  type Actor,
  AUDIT_PRIORITIES,
  type AuditEvent,
  type AuditOutcome,
  type AuditPriority,
  type AuditQuery,
  type Page,
  shortText,
} from "@tarpon/shared/contracts";
import { and, desc, eq, gte, inArray, lt } from "drizzle-orm";
import { only, type Sql } from "../db/database.ts";
import { auditEvents } from "../db/schema/index.ts";
import { BY_POSITION, readCursor, toBoundedPage } from "../http/paging.ts";
import type { Tenant } from "../platform/platform.ts";

const MAX_AUDIT_TEXT = 2000;

export const SYSTEM: Actor = { kind: "system", id: null, name: "Tarpon" };

export interface AuditEntry {
  action: string;
  actor?: Actor;
  priority?: AuditPriority;
  detail?: string;
  outcome?: AuditOutcome;
  request?: string;
  address?: string;
}

/** One line, so that no user's text can pass for another entry, and without the NUL that Postgres refuses. */
export const auditText = (text: string) => shortText(text, MAX_AUDIT_TEXT).replace(/[\p{Cc}\p{Cs}]/gu, " ");

/** For what no route's declaration covers, such as the sweeper's work. `tx` is a tenant's transaction. */
export async function recordAudit(tx: Sql, entry: AuditEntry): Promise<string> {
  const { action, actor = SYSTEM, priority = "INFO", detail = "", outcome = "done", request, address } = entry;
  const rows = await tx
    .insert(auditEvents)
    .values({
      action: auditText(action),
      actorKind: actor.kind,
      actorId: actor.id,
      actorName: actor.name,
      priority,
      detail: auditText(detail),
      outcome,
      request: request && auditText(request),
      address,
    })
    .returning({ id: auditEvents.id });
  return only(rows).id;
}

const present = (row: typeof auditEvents.$inferSelect): AuditEvent => ({
  id: row.id,
  at: row.at.toISOString(),
  priority: row.priority,
  actor: { kind: row.actorKind, id: row.actorId, name: row.actorName },
  action: row.action,
  detail: row.detail,
  outcome: row.outcome,
  request: row.request,
  address: row.address,
});

export async function listAuditEvents(tenant: Tenant, query: AuditQuery): Promise<Page<AuditEvent>> {
  const { priority, actorId, from, to } = query;
  const after = readCursor(query.cursor, BY_POSITION);
  const rows = await tenant.transaction((tx) =>
    tx
      .select()
      .from(auditEvents)
      .where(
        and(
          after === undefined ? undefined : lt(auditEvents.position, after),
          priority && inArray(auditEvents.priority, AUDIT_PRIORITIES.slice(AUDIT_PRIORITIES.indexOf(priority))),
          actorId ? eq(auditEvents.actorId, actorId) : undefined,
          from ? gte(auditEvents.at, new Date(from)) : undefined,
          to ? lt(auditEvents.at, new Date(to)) : undefined,
        ),
      )
      .orderBy(desc(auditEvents.position))
      .limit(query.limit + 1),
  );
  const { items, nextCursor } = toBoundedPage(rows, query, ({ position }) => position);
  return { items: items.map(present), nextCursor };
}
