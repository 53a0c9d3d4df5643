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

const [BYTES_FORMAT, TAG_START, DATA_START] = [1, 13, 29];

/** As `seal`, for a file: the format, the nonce, the tag and the data. */
export function sealBytes(holder: KeyHolder, bytes: Uint8Array): Uint8Array {
  const nonce = randomBytes(12);
  const cipher = createCipheriv(CIPHER, keyOf(holder), nonce);
  const data = [cipher.update(bytes), cipher.final()];
  return Buffer.concat([Buffer.of(BYTES_FORMAT), nonce, cipher.getAuthTag(), ...data]);
}

export function unsealBytes(holder: KeyHolder, sealed: Uint8Array): Uint8Array {
  if (sealed[0] !== BYTES_FORMAT) throw new Error("A sealed file has an unknown format.");
  try {
    const decipher = createDecipheriv(CIPHER, keyOf(holder), sealed.subarray(1, TAG_START), { authTagLength: 16 });
    decipher.setAuthTag(sealed.subarray(TAG_START, DATA_START));
    return Buffer.concat([decipher.update(sealed.subarray(DATA_START)), decipher.final()]);
  } catch (cause) {
    throw new Error("A sealed file cannot be decrypted: it is damaged, or the master key is another.", { cause });
  }
}

export const newToken = (prefix: string) => prefix + randomBytes(32).toString("base64url");

/** Enough for a token too: with 256 random bits there is nothing for a slow hash to protect. */
export const sha256 = (data: string | Uint8Array) => createHash("sha256").update(data).digest("hex");
