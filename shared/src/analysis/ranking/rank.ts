import type { Features, RankingModel } from "./model.ts";
import { NONE, weightOf } from "./weights.ts";

export interface Ranking<Candidate> {
  /** The likeliest first; equals keep the order given. */
  ranked: { candidate: Candidate; score: number; probability: number }[];
  /** The probability that none of them was meant. With the others it adds up to 1. */
  none: number;
  /** Absent when "none of them" is the likeliest. */
  best: Candidate | undefined;
}

/** The log of its odds, comparable within one row's candidates. */
export function scoreOf(features: Features, model?: RankingModel): number {
  let score = 0;
  for (const [name, value] of Object.entries(features)) score += value * weightOf(name, model);
  return score;
}

/** Without a model, by the default weights. */
export function rank<Candidate extends { features: Features }>(
  candidates: readonly Candidate[],
  model?: RankingModel,
): Ranking<Candidate> {
  const scored = candidates
    .map((candidate) => ({ candidate, score: scoreOf(candidate.features, model) }))
    .sort((a, b) => b.score - a.score);
  const none = weightOf(NONE, model);
  const top = Math.max(none, scored[0]?.score ?? none);
  const total = scored.reduce((sum, { score }) => sum + Math.exp(score - top), Math.exp(none - top));
  return {
    ranked: scored.map(({ candidate, score }) => ({ candidate, score, probability: Math.exp(score - top) / total })),
    none: Math.exp(none - top) / total,
    best: scored[0]?.score === top ? scored[0].candidate : undefined,
  };
}
