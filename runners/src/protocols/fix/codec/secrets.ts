import { SHORTEST_QUOTED_SECRET, STANDARD_SECRETS } from "@tarpon/shared/fix";
import { MASK, type PlainValue } from "@tarpon/shared/message";
import type { Schema } from "./schema.ts";
import { SOH } from "./tags.ts";
import { TOKEN_SIZE, tagAt } from "./tokens.ts";
import type { WireMessage } from "./wire-message.ts";

/** What must reach no record. RawData(96) is a secret in every message, as rows are masked by field name alone. */
export class Secrets {
  /** Names and tag numbers, as a row's columns and a message's fields spell them. */
  readonly fields = new Set(Object.keys(STANDARD_SECRETS));
  readonly tags: ReadonlySet<number>;
  private readonly lowestTag: number;
  private readonly pattern: RegExp;
  /** In each spelling. */
  readonly passwords: readonly string[];

  constructor(
    private readonly schema: Schema,
    listedTags: string | undefined,
    passwords: string[],
  ) {
    this.tags = new Set([...Object.values(STANDARD_SECRETS), ...(listedTags?.match(/\d+/g) ?? []).map(Number)]);
    this.lowestTag = Math.min(...this.tags);
    for (const tag of this.tags) this.fields.add(String(tag)).add(schema.fieldByTag(tag)?.name ?? String(tag));
    for (const name of [...this.fields]) this.fields.add(`Dirty${name}`);
    // These cells hold tags with their values. The masked form is in the message's own record.
    for (const name of ["RawMessage", "DuplicateTag", "DoubleTag"]) this.fields.add(name);
    this.pattern = new RegExp(`(?<!\\d)0*(${[...this.tags].join("|")})=`, "g");
    this.passwords = passwords.filter((text) => text.length >= SHORTEST_QUOTED_SECRET);
  }

  isSecret(tag: number): boolean {
    return tag >= this.lowestTag && this.tags.has(tag);
  }

  /** As a field, or within a data field, which may carry a whole Logon. */
  areIn(message: WireMessage): boolean {
    const { tokens, from, to } = message;
    for (let at = from; at < to; at += TOKEN_SIZE) {
      const tag = tagAt(tokens, at);
      if (this.isSecret(tag)) return true;
      if (this.schema.lengthTagOf(tag) && message.bytesAt(at).search(this.pattern) >= 0) return true;
    }
    return false;
  }

  /** Masks what values carry within them. */
  maskWithin(value: PlainValue): PlainValue {
    if (typeof value === "string") return this.maskBytes(value);
    if (value === null || Array.isArray(value)) return value?.map((item) => this.maskWithin(item)) ?? null;
    return Object.fromEntries(Object.entries(value).map(([name, each]) => [name, this.maskWithin(each)]));
  }

  /** Works on any bytes, however broken: a password in a garbled Logon is a password still. */
  maskBytes(bytes: string): string {
    let masked = "";
    let copied = 0;
    for (const { index, 0: prefix, 1: tag } of bytes.matchAll(this.pattern)) {
      if (index < copied) continue;
      const start = index + prefix.length;
      const end = bytes.indexOf(SOH, start + this.declaredLength(bytes, index, Number(tag)));
      masked += bytes.slice(copied, start) + MASK;
      copied = end < 0 ? bytes.length : end;
    }
    return masked + bytes.slice(copied);
  }

  private declaredLength(bytes: string, fieldStart: number, tag: number): number {
    const lengthTag = this.schema.lengthTags.get(tag);
    if (!lengthTag) return 0;
    const [beforeTag, length] = bytes.slice(bytes.lastIndexOf(SOH, fieldStart - 2) + 1, fieldStart - 1).split("=");
    return Number(beforeTag) === lengthTag ? Math.max(0, Number(length) || 0) : 0;
  }

  /** For a peer that quotes our password back. */
  maskText(text: string): string {
    return this.passwords.reduce((masked, password) => masked.replaceAll(password, MASK), text);
  }
}
