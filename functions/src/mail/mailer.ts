/** Plain text only, so that users' words cannot become markup. */
export interface Mail {
  to: string;
  subject: string;
  text: string;
}

export interface Mailer {
  /** As the status names it, such as "SMTP". */
  transport: string;
  /** Resolves once the transport has taken the mail. */
  send(mail: Mail): Promise<void>;
  /** Rejects if mail could not be sent now. Sends none. */
  check(): Promise<void>;
}

export const oneLine = (text: string) => text.replace(/[\p{Cc}\p{Zl}\p{Zp}]+/gu, " ");
