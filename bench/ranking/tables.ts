import type { Trial } from "./trials.ts";

interface Score {
  trial: Trial;
  isRight: boolean;
}

/** One seed's results, by method. */
export type Scores = Record<string, Score[]>;

const percentOf = (scores: Score[]) => (100 * scores.filter(({ isRight }) => isRight).length) / scores.length;
const pooled = (bySeed: Scores[], method: string) => bySeed.flatMap((scores) => scores[method] ?? []);

function print(heading: string[], rows: (string | number)[][]): void {
  const lines = [heading, heading.map(() => "---"), ...rows].map((cells) => `| ${cells.join(" | ")} |`);
  console.log(`${lines.join("\n")}\n`);
}

export function printOverall(bySeed: Scores[]): void {
  const rows = Object.keys(bySeed[0] ?? {}).map((method) => {
    const all = pooled(bySeed, method);
    const each = bySeed.map((scores) => percentOf(scores[method] ?? []));
    const spread = `${Math.min(...each).toFixed(1)}–${Math.max(...each).toFixed(1)}`;
    return [method, all.length, percentOf(all).toFixed(1), spread];
  });
  print(["Method", "Failures", "Right, %", "Over the seeds"], rows);
}

export function printByGroup(bySeed: Scores[], key: "kind" | "style", methods: string[]): void {
  const first = pooled(bySeed, methods[0] as string);
  const rows = [...new Set(first.map(({ trial }) => trial[key]))].sort().map((group) => {
    const within = (scores: Score[]) => scores.filter(({ trial }) => trial[key] === group);
    const percents = methods.map((method) => percentOf(within(pooled(bySeed, method))).toFixed(0));
    return [group, within(first).length, ...percents];
  });
  print([key === "kind" ? "Fault" : "Style", "Failures", ...methods], rows);
}
