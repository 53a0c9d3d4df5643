import type { RankingModel } from "./model.ts";
import { NONE, weightOf } from "./weights.ts";

const GENERAL: ReadonlyMap<string, string> = new Map([
  [NONE, "None of the messages was meant"],
  ["exact", "No field differs"],
  ["failed", "More fields differ"],
  ["passed", "More fields agree"],
  ["failedKey", "A key field differs"],
  ["sameType", "It is of the expected type"],
  ["otherType", "It is of another type"],
  ["reject", "It is a reject"],
  ["admin", "It is a session message"],
  ["otherService", "It came on another service"],
  ["late", "It came after the timeout"],
  ["early", "It came before the checkpoint"],
  ["taken", "Another row matched it"],
  ["id.wanted", "It has an id that the row names"],
  ["id.lastSent", "It has an id of the last message sent"],
  ["id.sent", "It has an id that the case sent"],
  ["id.ofAnother", "It has the id of another of the case's orders"],
  ["position", "More messages came before it"],
]);

const BY_NAME: ReadonlyMap<string, (first: string, second: string) => string> = new Map([
  ["failed", (field: string) => `${field} differs`],
  ["echo", (field: string) => `Its ${field} is an id of the last message sent`],
  ["instead", (wanted: string, found: string) => `It is a ${found} in place of a ${wanted}`],
]);

/** A feature in words. One of a newer release keeps its name. */
export function featureLabel(name: string): string {
  const [kind = "", first = "", second = ""] = name.split(":");
  return GENERAL.get(name) ?? (first ? BY_NAME.get(kind)?.(first, second) : undefined) ?? name;
}

export interface Lesson {
  feature: string;
  label: string;
  /** The weight less its default. Above 0, such a message has become likelier. */
  shift: number;
}

/** What the marks changed, the largest change first. */
export function describeModel(model: RankingModel, most = 10): Lesson[] {
  return Object.entries(model.weights)
    .map(([feature, weight]) => ({ feature, label: featureLabel(feature), shift: weight - weightOf(feature) }))
    .sort((a, b) => Math.abs(b.shift) - Math.abs(a.shift))
    .slice(0, most);
}
