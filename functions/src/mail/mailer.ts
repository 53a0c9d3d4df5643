export interface Mail {
  to: string;
  subject: string;
  text: string;
  /** Sent beside the text. Whoever makes it escapes users' words. */
  html?: string;
  /** The same for every attempt at one notification, so that a reader's server can drop a repeat. */
  id?: string;
}

export interface Mailer {
  /** As the status names it, such as "SMTP". */
  transport: string;
  /** False if mail only ends up in an outbox. */
  reachesRecipients: boolean;
  /** Resolves once the transport has taken the mail. */
  send(mail: Mail): Promise<void>;
  /** Rejects if mail could not be sent now. Sends none. */
  check(): Promise<void>;
}

export const oneLine = (text: string) => text.replace(/[\p{Cc}\p{Zl}\p{Zp}]+/gu, " ");
