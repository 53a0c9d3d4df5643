import type { RankingModel } from "./model.ts";
import { generalFeature, weightOf } from "./weights.ts";

const BY_NAME: ReadonlyMap<string, (first: string, second: string) => string> = new Map([
  ["failed", (field: string) => `${field} differs`],
  ["echo", (field: string) => `Its ${field} is an id of the last message sent`],
  ["instead", (wanted: string, found: string) => `${found} came in place of ${wanted || "the message"}`],
]);

/** A feature in words. One of a newer release keeps its name. */
export function featureLabel(name: string): string {
  const [kind = "", first = "", second = ""] = name.split(":");
  return generalFeature(name)?.[1] ?? (first || second ? BY_NAME.get(kind)?.(first, second) : undefined) ?? name;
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
