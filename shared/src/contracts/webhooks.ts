import { z } from "zod";
import { idSchema, nameSchema, timeSchema } from "./common.ts";
import { deliverySchema } from "./notifications.ts";

export const MAX_WEBHOOKS = 20;
export const MAX_WEBHOOK_URL_LENGTH = 2000;
/** How long a secret still signs after it was replaced. */
export const SECRET_OVERLAP_HOURS = 24;

export const WEBHOOK_EVENTS = ["big_button.finished", "run.finished", "schedule.failed"] as const;
export type WebhookEvent = (typeof WEBHOOK_EVENTS)[number];

function faultOfUrl(text: string): string | undefined {
  if (!/^https?:\/\/[^\s\p{Cc}\p{Cs}]+$/iu.test(text) || !URL.canParse(text)) {
    return "must be an address such as https://ci.example.com/tarpon";
  }
  const { username, password } = new URL(text);
  return username || password ? "must not hold a user name or a password: check the signature instead" : undefined;
}

const fields = {
  name: nameSchema,
  url: z
    .string()
    .trim()
    .max(MAX_WEBHOOK_URL_LENGTH, `must be at most ${MAX_WEBHOOK_URL_LENGTH} characters`)
    .refine((text) => !faultOfUrl(text), { error: ({ input }) => faultOfUrl(String(input)) }),
  events: z.array(z.enum(WEBHOOK_EVENTS)).min(1, "must name at least one event").max(WEBHOOK_EVENTS.length),
  skipBigButtonRuns: z.boolean().describe("Send no run.finished for the runs that belong to a Big Button"),
  enabled: z.boolean(),
};

export const newWebhookSchema = z.strictObject({
  ...fields,
  events: fields.events.default([...WEBHOOK_EVENTS]),
  skipBigButtonRuns: fields.skipBigButtonRuns.default(false),
  enabled: fields.enabled.default(true),
});
export type NewWebhook = z.output<typeof newWebhookSchema>;

export const webhookChangeSchema = z.strictObject(fields).partial();
export type WebhookChange = z.output<typeof webhookChangeSchema>;

export const webhookSchema = z
  .object({
    id: idSchema,
    ...fields,
    createdAt: timeSchema,
    oldSecretUntil: timeSchema.nullable().describe("Until then, the secret before this one signs too"),
    lastDelivery: deliverySchema.nullable(),
  })
  .meta({ id: "Webhook" });
export type Webhook = z.output<typeof webhookSchema>;

export const webhookWithSecretSchema = webhookSchema.extend({ secret: z.string().describe("Shown only this once") });
export type WebhookWithSecret = z.output<typeof webhookWithSecretSchema>;

export const rotationSchema = z.strictObject({
  keepOld: z.boolean().default(true).describe(`Sign with the old secret too, for ${SECRET_OVERLAP_HOURS} hours`),
});

export const webhookDeliverySchema = deliverySchema
  .extend({ eventId: idSchema.describe("Sent as webhook-id"), type: z.string(), summary: z.string() })
  .meta({ id: "WebhookDelivery" });
export type WebhookDelivery = z.output<typeof webhookDeliverySchema>;

export const wholeWebhookDeliverySchema = webhookDeliverySchema.extend({ body: z.string().describe("As it is sent") });
export type WholeWebhookDelivery = z.output<typeof wholeWebhookDeliverySchema>;
