import { createHmac, randomBytes } from "node:crypto";

// https://www.standardwebhooks.com/, with symmetric keys.

const SECRET_PREFIX = "whsec_";

export const newSecret = () => SECRET_PREFIX + randomBytes(32).toString("base64");

/** With one signature for each secret, of which a receiver needs to know one. */
export function signedHeaders(id: string, body: string, secrets: readonly string[]): Record<string, string> {
  const timestamp = String(Math.floor(Date.now() / 1000));
  const signatures = secrets.map((secret) => {
    const key = Buffer.from(secret.slice(SECRET_PREFIX.length), "base64");
    return `v1,${createHmac("sha256", key).update(`${id}.${timestamp}.${body}`).digest("base64")}`;
  });
  return { "webhook-id": id, "webhook-timestamp": timestamp, "webhook-signature": signatures.join(" ") };
}
