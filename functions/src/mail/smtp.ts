import { createTransport } from "nodemailer";
import type { Mailer } from "./mailer.ts";
import { messageOf } from "./message.ts";

/** For each step of the exchange, so that a silent server does not use up a request's time. */
const PATIENCE_MILLIS = 5000;
const LOOPBACK_HOSTS = ["127.0.0.1", "localhost", "::1"];

/** Reads `smtp[s]://[user:password@]host[:port]`. Its complaint never repeats the URL, which holds a password. */
export function smtpOptionsOf(text: string) {
  try {
    const url = new URL(text);
    const secure = url.protocol === "smtps:";
    if ((secure || url.protocol === "smtp:") && url.hostname) {
      const host = url.hostname.replace(/^\[|\]$/g, "");
      const [user, pass] = [decodeURIComponent(url.username), decodeURIComponent(url.password)];
      const auth = user ? { user, pass } : undefined;
      // Else whoever stripped the offer of STARTTLS would read the password.
      const requireTLS = !secure && auth !== undefined && !LOOPBACK_HOSTS.includes(host);
      return { host, port: Number(url.port) || (secure ? 465 : 587), secure, auth, requireTLS };
    }
  } catch {}
  throw new Error("The mail server must be written smtp://[user:password@]host[:port], or smtps:// for TLS.");
}

export function smtpMailer(url: string, from: string): Mailer {
  const transporter = createTransport({
    ...smtpOptionsOf(url),
    connectionTimeout: PATIENCE_MILLIS,
    greetingTimeout: PATIENCE_MILLIS,
    socketTimeout: PATIENCE_MILLIS,
    dnsTimeout: PATIENCE_MILLIS,
  });
  return {
    transport: "SMTP",
    reachesRecipients: true,
    async send(mail) {
      await transporter.sendMail(messageOf(mail, from));
    },
    async check() {
      await transporter.verify();
    },
  };
}
