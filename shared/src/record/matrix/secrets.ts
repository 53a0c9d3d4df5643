import { SHORTEST_QUOTED_SECRET, STANDARD_SECRETS } from "../../fix/index.ts";
import { MASK } from "../../message/index.ts";
import type { End } from "../flow/ends.ts";
import type { Field } from "../layout.ts";
import { decodeBytes } from "../log/bytes.ts";
import type { Logged } from "../log/logged.ts";

const LONGEST_SOUGHT_PIECE = 64;
const MAX_SOUGHT_SECRETS = 1000;

const asPattern = (text: string) => text.slice(0, LONGEST_SOUGHT_PIECE).replace(/[^\w ]/g, (each) => `\\${each}`);

/** What must not reach the matrix: the secret fields, and any other that quotes one. */
export class Secrets {
  private readonly tags: Set<number>;
  private readonly quoted: RegExp;

  constructor(ends: readonly End[], messages: readonly Logged[]) {
    const listed = ends.flatMap((end) => end.setting("secretTags").match(/\d+/g) ?? []);
    this.tags = new Set([...Object.values(STANDARD_SECRETS), ...listed.map(Number)]);
    const values = new Set([MASK, ...ends.flatMap((end) => [end.setting("password"), end.setting("newPassword")])]);
    for (const { frame } of messages) {
      for (const { tag, value } of frame.fields) {
        if (this.tags.has(tag) && values.size < MAX_SOUGHT_SECRETS)
          values.add(value).add(decodeBytes(value, "utf-8") ?? "");
      }
    }
    const sought = [...values].filter(({ length }) => length >= SHORTEST_QUOTED_SECRET).map(asPattern);
    this.quoted = new RegExp([`(?<!\\w)(?:${[...this.tags].join("|")})=`, ...sought].join("|"));
  }

  areIn({ tag, text, definition }: Field): boolean {
    return this.tags.has(tag) || ((definition?.type ?? "String") === "String" && this.quoted.test(text));
  }
}
