import { minimize, type Objective } from "./minimize.ts";
import { MAX_MODEL_WEIGHTS, MAX_WEIGHT, RANKING_FORMAT, type RankingMark, type RankingModel } from "./model.ts";
import { GENERAL_FEATURES, NONE, weightOf } from "./weights.ts";

/** Of more marks than this, the last ones count. */
export const MAX_TRAINING_MARKS = 5000;
const MOST_EVALUATIONS = 100;
/** Over all evaluations, how many features are read. It holds the largest marks to a few seconds. */
const MOST_WORK = 2e8;
/** The share of marks taken to be slips. A mark that all the others contradict is then put down to one. */
const SLIPS = 0.05;

/**
 * How far a weight is expected to lie from its default: the standard deviation of its prior. Most features come
 * together on every message, so one mark moves many at once, and each may move only a little.
 */
const spreadOf = (name: string) => (/^(?:failed|instead):/.test(name) ? 1 : 0.3);

/** A mark as arrays. Its options lie end to end in `features` and `values`, and the last is "none of them". */
interface Choice {
  ends: number[];
  features: Uint16Array;
  values: Float32Array;
  chosen: number;
}

/** The general features, then those that the most marks have. */
function namesToLearn(marks: readonly RankingMark[]): string[] {
  const counts = new Map<string, number>();
  for (const { candidates } of marks) {
    for (const name of new Set(candidates.flatMap(Object.keys))) counts.set(name, (counts.get(name) ?? 0) + 1);
  }
  const commonest = [...counts].sort(([a, ofA], [b, ofB]) => ofB - ofA || (a < b ? -1 : 1)).map(([name]) => name);
  return [...new Set([...Object.keys(GENERAL_FEATURES), ...commonest])].slice(0, MAX_MODEL_WEIGHTS);
}

function choiceOf({ candidates, chosen }: RankingMark, indexes: ReadonlyMap<string, number>): Choice {
  const [features, values]: [number[], number[]] = [[], []];
  const ends = [...candidates, { [NONE]: 1 }].map((option) => {
    for (const name of Object.keys(option)) {
      const index = indexes.get(name);
      if (index === undefined) continue;
      features.push(index);
      values.push(option[name] as number);
    }
    return features.length;
  });
  return {
    ends,
    features: new Uint16Array(features),
    values: new Float32Array(values),
    chosen: chosen ?? candidates.length,
  };
}

/** Minus the log of the mark's likelihood. Adds its slope by each weight to `gradient`. */
function lossOf({ ends, features, values, chosen }: Choice, weights: Float64Array, gradient: Float64Array): number {
  let at = 0;
  const scores = ends.map((end) => {
    let score = 0;
    for (; at < end; at++) score += (values[at] as number) * (weights[features[at] as number] as number);
    return score;
  });
  const top = Math.max(...scores);
  const odds = scores.map((score) => Math.exp(score - top));
  const total = odds.reduce((sum, each) => sum + each);
  const meant = ((1 - SLIPS) * (odds[chosen] as number)) / total;
  const likelihood = meant + SLIPS / ends.length;
  at = 0;
  ends.forEach((end, option) => {
    const pull = (meant / likelihood) * ((odds[option] as number) / total - (option === chosen ? 1 : 0));
    for (; at < end; at++) {
      const index = features[at] as number;
      gradient[index] = (gradient[index] as number) + pull * (values[at] as number);
    }
  });
  return -Math.log(likelihood);
}

/** Fits a conditional logit, drawn towards the default weights. Give the marks oldest first. */
export function train(allMarks: readonly RankingMark[]): RankingModel {
  const marks = allMarks
    .filter(({ candidates, chosen }) => candidates[chosen ?? 0] !== undefined)
    .slice(-MAX_TRAINING_MARKS);
  const names = namesToLearn(marks);
  const indexes = new Map(names.map((name, index) => [name, index]));
  const choices = marks.map((mark) => choiceOf(mark, indexes));
  const defaults = Float64Array.from(names, (name) => weightOf(name));
  const spreads = Float64Array.from(names, spreadOf);
  // Shifts are counted in spreads, which puts all weights on one scale for the search.
  const weightsAt = (shifts: Float64Array) =>
    shifts.map((shift, index) => (defaults[index] as number) + shift * (spreads[index] as number));

  const objective: Objective = (shifts, gradient) => {
    const weights = weightsAt(shifts);
    let loss = shifts.reduce((sum, shift) => sum + shift ** 2 / 2, 0);
    for (const choice of choices) loss += lossOf(choice, weights, gradient);
    gradient.set(gradient.map((slope, index) => slope * (spreads[index] as number) + (shifts[index] as number)));
    return loss;
  };
  const size = choices.reduce((sum, { features }) => sum + features.length, 0);
  const learnt = weightsAt(minimize(objective, names.length, Math.min(MOST_EVALUATIONS, MOST_WORK / size)));
  const weights = names
    .map((name, index): [string, number] => {
      const rounded = Math.round((learnt[index] as number) * 1000) / 1000 || 0;
      return [name, Math.max(-MAX_WEIGHT, Math.min(MAX_WEIGHT, rounded))];
    })
    .filter(([name, weight]) => weight !== weightOf(name));
  return { format: RANKING_FORMAT, marks: marks.length, weights: Object.fromEntries(weights) };
}
