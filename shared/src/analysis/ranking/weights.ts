import type { RankingModel } from "./model.ts";

/** The only feature of the option "none of them". */
export const NONE = "none";

/** In natural logarithms of odds. docs/ranking.md says what each feature is. */
export const DEFAULT_WEIGHTS: ReadonlyMap<string, number> = new Map([
  [NONE, 0],
  ["exact", 3],
  ["failed", -2],
  ["passed", 0.5],
  ["failedKey", -3],
  ["sameType", 2.5],
  ["otherType", -2],
  ["reject", 3],
  ["admin", -1],
  ["otherService", -2],
  ["late", -0.5],
  ["early", -2],
  ["taken", -4],
  ["id.wanted", 2.5],
  ["id.lastSent", 1],
  ["id.sent", 0.5],
  ["id.ofAnother", -3],
  ["position", -0.3],
]);

export const weightOf = (name: string, model?: RankingModel): number =>
  model && Object.hasOwn(model.weights, name) ? (model.weights[name] as number) : (DEFAULT_WEIGHTS.get(name) ?? 0);
