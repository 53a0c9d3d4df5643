import { join } from "node:path";
import { folderMailer, type Mailer, smtpMailer } from "@tarpon/functions/mail";
import { messageOf } from "@tarpon/shared/problems";
import { BAD_INPUT, CommandError } from "../output.ts";

export interface MailOptions {
  /** Without it, mail is written to the data folder. */
  smtpUrl?: string;
  from?: string;
  onWritten?(to: string, file: string): void;
}

export function openMailer(dataFolder: string, { smtpUrl, from, onWritten }: MailOptions = {}): Mailer {
  if (!smtpUrl) return folderMailer(join(dataFolder, "mail"), onWritten);
  if (!from?.includes("@")) throw new CommandError("With SMTP_URL, set MAIL_FROM to the sender's address.", BAD_INPUT);
  try {
    return smtpMailer(smtpUrl, from);
  } catch (error) {
    throw new CommandError(`SMTP_URL: ${messageOf(error)}`, BAD_INPUT);
  }
}
