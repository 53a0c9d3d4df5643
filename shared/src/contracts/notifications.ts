import { z } from "zod";
import { idSchema, pageQuerySchema, timeSchema } from "./common.ts";

export const MAX_RECIPIENTS = 50;
export const MAX_SUBJECT_LENGTH = 200;
export const MAX_MAIL_TEXT_LENGTH = 5000;
/** For the outbox, and for the log of each webhook. */
export const DELIVERIES_KEPT_DAYS = 30;

/** Sailfish parts addresses with `;`. */
export const splitRecipients = (text: string) => text.split(/[;,\s]+/).filter(Boolean);

const recipientSchema = z
  .email({ error: ({ input }) => `${JSON.stringify(String(input).slice(0, 80))} is not an email address` })
  .max(254)
  .toLowerCase();
const recipientsSchema = z.array(recipientSchema).max(MAX_RECIPIENTS, `must be at most ${MAX_RECIPIENTS} addresses`);
const mailTextSchema = z.string().max(MAX_MAIL_TEXT_LENGTH, `must be at most ${MAX_MAIL_TEXT_LENGTH} characters`);

export const RECIPIENT_LISTS = [
  "recipients",
  "passedRecipients",
  "conditionallyPassedRecipients",
  "failedRecipients",
] as const;

export const mailSettingsSchema = z
  .strictObject({
    recipients: recipientsSchema.describe("Get every mail"),
    passedRecipients: recipientsSchema,
    conditionallyPassedRecipients: recipientsSchema,
    failedRecipients: recipientsSchema.describe("Get the mail of whatever did not pass, or did not run"),
    subject: z
      .string()
      .trim()
      .max(MAX_SUBJECT_LENGTH, `must be at most ${MAX_SUBJECT_LENGTH} characters`)
      .regex(/^[^\p{Cc}\p{Cs}]*$/u, "must not hold control characters")
      .describe("Starts each subject, before the outcome"),
    prefix: mailTextSchema.describe("Plain text, above the results"),
    postfix: mailTextSchema.describe("Plain text, below the results"),
    onCompletion: z.boolean().describe("Mail when a Big Button ends, besides where a library asks for it"),
  })
  .meta({ id: "MailSettings" });
export type MailSettings = z.output<typeof mailSettingsSchema>;

export const DEFAULT_MAIL_SETTINGS: MailSettings = {
  recipients: [],
  passedRecipients: [],
  conditionallyPassedRecipients: [],
  failedRecipients: [],
  subject: "BB Notification",
  prefix: "",
  postfix: "",
  onCompletion: true,
};

/** What is left out stays as it is. */
export const mailSettingsChangeSchema = mailSettingsSchema.partial();
export type MailSettingsChange = z.output<typeof mailSettingsChangeSchema>;

export const DELIVERY_STATES = ["pending", "delivered", "failed"] as const;
export type DeliveryState = (typeof DELIVERY_STATES)[number];

const attemptSchema = z.object({
  at: timeSchema,
  delivered: z.boolean(),
  /** What the receiver answered, or why it could not be reached. */
  detail: z.string(),
  millis: z.int(),
});
export type DeliveryAttempt = z.output<typeof attemptSchema>;

/** One mail to one recipient, or one event to one webhook. */
export const deliverySchema = z.object({
  id: idSchema,
  state: z.enum(DELIVERY_STATES),
  attempts: z.array(attemptSchema).describe("The newest, oldest first"),
  nextAttemptAt: timeSchema.nullable(),
  createdAt: timeSchema,
});
export type Delivery = z.output<typeof deliverySchema>;

export const deliveryQuerySchema = pageQuerySchema.extend({ state: z.enum(DELIVERY_STATES).optional() });
export type DeliveryQuery = z.output<typeof deliveryQuerySchema>;

export const sentMailSchema = z
  .object({
    id: idSchema,
    subject: z.string(),
    createdAt: timeSchema,
    deliveries: z.array(deliverySchema.extend({ recipient: z.string() })),
  })
  .meta({ id: "Mail" });
export type SentMail = z.output<typeof sentMailSchema>;

export const wholeMailSchema = sentMailSchema.extend({ text: z.string(), html: z.string() });
export type WholeMail = z.output<typeof wholeMailSchema>;

export const mailTransportSchema = z.object({
  name: z.string(),
  reachesRecipients: z.boolean().describe("False without a mail server: mail then stays in the outbox"),
});
export type MailTransport = z.output<typeof mailTransportSchema>;
