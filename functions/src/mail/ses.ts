import { GetAccountCommand, SESv2Client, type SESv2ClientConfig, SendEmailCommand } from "@aws-sdk/client-sesv2";
import { createTransport } from "nodemailer";
import type { Mailer } from "./mailer.ts";
import { messageOf } from "./message.ts";

const PATIENCE_MILLIS = 5000;

/** `from` is an identity that SES has verified. */
export function sesMailer(
  config: Pick<SESv2ClientConfig, "region" | "credentials" | "endpoint">,
  from: string,
): Mailer {
  const sesClient = new SESv2Client({
    ...config,
    maxAttempts: 2,
    requestHandler: {
      connectionTimeout: PATIENCE_MILLIS,
      requestTimeout: PATIENCE_MILLIS,
      throwOnRequestTimeout: true,
    },
  });
  const transporter = createTransport({ SES: { sesClient, SendEmailCommand } });
  return {
    transport: "Amazon SES",
    reachesRecipients: true,
    async send(mail) {
      await transporter.sendMail(messageOf(mail, from));
    },
    async check() {
      const { SendingEnabled } = await sesClient.send(new GetAccountCommand());
      if (!SendingEnabled) throw new Error("SES has paused this account's sending.");
    },
  };
}
