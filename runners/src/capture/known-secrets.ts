import type { Crossing } from "../services/index.ts";
import { type Finder, PASSWORD_FIELD, type SharedSecrets } from "../transport/masking.ts";

/** A shorter value would turn up by chance. It is masked only in its own field. */
export const SHORTEST_SOUGHT = 4;
const LONGEST_LEARNT = 256;
const MOST_LEARNT = 64;

/** As bytes, in the character sets and escapes of the protocols that are captured. */
function spellingsOf(value: string): string[] {
  const texts = [value, JSON.stringify(value).slice(1, -1)];
  const bytes = texts.flatMap((text) => [text, Buffer.from(text).toString("latin1")]);
  const withStopBit = value.slice(0, -1) + String.fromCharCode(value.charCodeAt(value.length - 1) | 0x80);
  return [...new Set([...bytes, withStopBit])];
}

/** How many of the text's last bytes could be the first of the secret. */
function overlap(text: string, secret: string): number {
  for (let length = Math.min(secret.length - 1, text.length); length > 0; length--) {
    if (text[text.length - length] === secret[0] && text.endsWith(secret.slice(0, length))) return length;
  }
  return 0;
}

/** The passwords of a run's services, to be masked wherever they stand: in garbled bytes, or quoted by a peer. */
export class KnownSecrets implements SharedSecrets {
  readonly fixTags = new Set<number>();
  private readonly lasting = new Set<string>();
  /** Spellings by value, the latest last. */
  private readonly learnt = new Map<string, string[]>();

  addSpelling(bytes: string): void {
    if (bytes.length >= SHORTEST_SOUGHT) this.lasting.add(bytes);
  }

  addSettings(settings: object): void {
    const { password, newPassword, secretTags } = settings as Record<string, string | undefined>;
    for (const value of [password, newPassword]) {
      if (typeof value !== "string" || value.length < SHORTEST_SOUGHT) continue;
      for (const spelling of spellingsOf(value)) this.addSpelling(spelling);
    }
    for (const tag of `${secretTags ?? ""}`.match(/\d+/g) ?? []) this.fixTags.add(Number(tag));
  }

  /** Takes up a password that a row or a peer gave. */
  learn({ traffic: { raw, message }, secretFields = new Set() }: Crossing): void {
    if (!raw.includes("***")) return;
    for (const field of secretFields) {
      const value = PASSWORD_FIELD.test(field) ? message.get(field) : undefined;
      if (typeof value === "string") this.learnPassword(value);
    }
  }

  learnPassword(padded: string): void {
    const text = padded.trim();
    if (text.length < SHORTEST_SOUGHT || text.length > LONGEST_LEARNT) return;
    this.learnt.delete(text);
    this.learnt.set(text, spellingsOf(text));
    const [oldest = ""] = this.learnt.keys();
    if (this.learnt.size > MOST_LEARNT) this.learnt.delete(oldest);
  }

  readonly finder: Finder = ({ bytes, from, pace, hide }) => {
    if (!this.lasting.size && !this.learnt.size) return bytes.length;
    // A lull lets out the first few bytes of what may be a secret, so the search begins among them.
    const start = Math.max(0, from - SHORTEST_SOUGHT);
    const text = bytes.toString("latin1", start);
    let doubtful = 0;
    for (const secret of [...this.lasting, ...[...this.learnt.values()].flat()]) {
      for (let at = text.indexOf(secret); at >= 0; at = text.indexOf(secret, at + 1)) {
        hide(start + at, start + at + secret.length);
      }
      doubtful = Math.max(doubtful, overlap(text, secret));
    }
    if (pace !== "more" && doubtful < SHORTEST_SOUGHT) return bytes.length;
    if (pace !== "end") return Math.max(from, bytes.length - doubtful);
    hide(bytes.length - doubtful, bytes.length);
    return bytes.length;
  };
}
