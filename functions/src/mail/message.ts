import type { SendMailOptions } from "nodemailer";
import { type Mail, oneLine } from "./mailer.ts";

/** A mail as nodemailer takes it. */
export function messageOf({ to, subject, text, html, id }: Mail, from: string): SendMailOptions {
  // As an object, the address is not read as a list.
  const message = { from, to: { name: "", address: to }, subject: oneLine(subject), text, html };
  if (!id) return message;
  const domain = from.match(/@([\w.-]+)>?\s*$/)?.[1] ?? "tarpon.invalid";
  // SES replaces the Message-ID with its own, so the id has a header to itself too.
  return {
    ...message,
    messageId: `<${id}@${domain}>`,
    headers: { "Tarpon-Id": id, "Auto-Submitted": "auto-generated" },
  };
}
