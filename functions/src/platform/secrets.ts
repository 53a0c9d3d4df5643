import { createCipheriv, createDecipheriv, createHash, hkdfSync, randomBytes } from "node:crypto";

const SEAL_FORMAT = "v1";
const CIPHER = "aes-256-gcm";

interface KeyHolder {
  platform: { masterKey: string };
  workspaceId: string;
}

export const deriveKey = (masterKey: string, purpose: string) =>
  Buffer.from(hkdfSync("sha256", masterKey, "tarpon", purpose, 32));

const keyOf = ({ platform, workspaceId }: KeyHolder) => deriveKey(platform.masterKey, `secrets:${workspaceId}`);

/** Encrypts a JSON value with the workspace's own key. */
export function seal(holder: KeyHolder, value: unknown): string {
  const nonce = randomBytes(12);
  const cipher = createCipheriv(CIPHER, keyOf(holder), nonce);
  const data = Buffer.concat([cipher.update(JSON.stringify(value)), cipher.final()]);
  return [SEAL_FORMAT, ...[nonce, cipher.getAuthTag(), data].map((part) => part.toString("base64url"))].join(".");
}

export function unseal<Value>(holder: KeyHolder, sealed: string): Value {
  const [format, ...parts] = sealed.split(".");
  const [nonce, tag, data] = parts.map((part) => Buffer.from(part, "base64url"));
  if (format !== SEAL_FORMAT || !nonce || !tag || !data) throw new Error("A stored secret has an unknown format.");
  try {
    const decipher = createDecipheriv(CIPHER, keyOf(holder), nonce, { authTagLength: 16 }).setAuthTag(tag);
    return JSON.parse(Buffer.concat([decipher.update(data), decipher.final()]).toString());
  } catch (cause) {
    throw new Error("A stored secret cannot be decrypted: the master key is not the one that encrypted it.", { cause });
  }
}

export const newToken = (prefix: string) => prefix + randomBytes(32).toString("base64url");

/** Enough for a token too: with 256 random bits there is nothing for a slow hash to protect. */
export const sha256 = (data: string | Uint8Array) => createHash("sha256").update(data).digest("hex");
