export const median = (values: number[]) => values.toSorted((a, b) => a - b)[values.length >> 1] as number;

export function meanMillis(times: number, work: () => unknown): number {
  const start = performance.now();
  for (let done = 0; done < times; done++) work();
  return (performance.now() - start) / times;
}

export const peakMegabytes = () => Math.round(process.resourceUsage().maxRSS / 1024);

/** Prints a figure beside its target, and makes the benchmark fail if it is missed. */
export function report(what: string, figure: number, target: { most: number } | { least: number }): void {
  const holds = "most" in target ? figure <= target.most : figure >= target.least;
  const [[bound, limit]] = Object.entries(target) as [[string, number]];
  console.log(`${what}: ${Number(figure.toFixed(2))} (at ${bound} ${limit})${holds ? "" : " MISSED"}`);
  if (!holds) process.exitCode = 1;
}
