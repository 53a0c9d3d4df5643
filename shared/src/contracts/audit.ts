import { z } from "zod";
import { idSchema, pageQuerySchema, timeSchema } from "./common.ts";

/** From least to most. */
export const AUDIT_PRIORITIES = ["INFO", "WARN", "ERROR"] as const;
export type AuditPriority = (typeof AUDIT_PRIORITIES)[number];

/** `started` stays only if the server died during the request: the change may or may not have been made. */
export const AUDIT_OUTCOMES = ["started", "done", "refused", "failed"] as const;
export type AuditOutcome = (typeof AUDIT_OUTCOMES)[number];

export const actorSchema = z.object({
  kind: z.enum(["user", "apiKey", "system"]),
  id: idSchema.nullable(),
  /** A user's email address or a key's name, as it was at the time. */
  name: z.string(),
});
export type Actor = z.output<typeof actorSchema>;

export const auditEventSchema = z
  .object({
    id: idSchema,
    at: timeSchema,
    priority: z.enum(AUDIT_PRIORITIES),
    actor: actorSchema,
    /** Such as "Delete a matrix". */
    action: z.string(),
    /** What it was done to. */
    detail: z.string(),
    outcome: z.enum(AUDIT_OUTCOMES),
    /** Method and path. Null for the system's own work. */
    request: z.string().nullable(),
    address: z.string().nullable(),
  })
  .meta({ id: "AuditEvent" });
export type AuditEvent = z.output<typeof auditEventSchema>;

const boundSchema = z.iso
  .datetime({ offset: true, error: "must be a time such as 2026-01-31T09:00:00Z" })
  .refine((time) => /^[12]/.test(time), "must be in the years 1000 to 2999");

export const auditQuerySchema = pageQuerySchema.extend({
  priority: z.enum(AUDIT_PRIORITIES).optional().describe("Only events of this priority or a higher one"),
  actorId: idSchema.optional().describe("Only the events of this user or API key"),
  from: boundSchema.optional(),
  to: boundSchema.optional().describe("Only events before this time"),
});
export type AuditQuery = z.output<typeof auditQuerySchema>;
