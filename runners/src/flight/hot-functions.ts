import type { Profiler, Runtime } from "node:inspector";
import { type HotFunction, MAX_FUNCTION_TEXT, MAX_HOT_FUNCTIONS, shortText } from "@tarpon/shared/contracts";
import type { CpuProfile } from "./profiler.ts";
import { sourceFinder } from "./sources.ts";

const NOT_WORK = new Set(["(root)", "(idle)"]);

interface Tally {
  frame: Runtime.CallFrame;
  self: number;
  total: number;
  /** How many of its calls the walk is within. */
  depth: number;
}

/** Microseconds by node. A sample lasts until the next, as in Chrome's tools. */
function ownTimes({ samples = [], timeDeltas = [] }: CpuProfile): Map<number, number> {
  const times = new Map<number, number>();
  samples.forEach((id, index) => {
    times.set(id, (times.get(id) ?? 0) + (timeDeltas[index + 1] ?? 0));
  });
  return times;
}

function tallyFunctions(profile: CpuProfile): Tally[] {
  const own = ownTimes(profile);
  const nodes = new Map(profile.nodes.map((node) => [node.id, node]));
  const tallies = new Map<string, Tally>();
  // V8 keeps at most 255 frames of a stack, so this cannot overflow ours.
  function walk(node: Profiler.ProfileNode | undefined): number {
    if (!node) return 0;
    const frame = node.callFrame;
    const key = `${frame.functionName} ${frame.url} ${frame.lineNumber} ${frame.columnNumber}`;
    const tally = tallies.get(key) ?? { frame, self: 0, total: 0, depth: 0 };
    tallies.set(key, tally);
    const self = Math.max(0, own.get(node.id) ?? 0);
    tally.depth++;
    const total = (node.children ?? []).reduce((sum, id) => sum + walk(nodes.get(id)), self);
    tally.self += self;
    // A recursive call's time is in its caller's already.
    if (--tally.depth === 0) tally.total += total;
    return total;
  }
  walk(profile.nodes[0]);
  return [...tallies.values()].filter(({ frame, self }) => self > 0 && !NOT_WORK.has(frame.functionName));
}

const toMillis = (micros: number) => Math.round(micros / 100) / 10;

export async function hotFunctionsOf(profile: CpuProfile): Promise<{ busyMillis: number; functions: HotFunction[] }> {
  const tallies = tallyFunctions(profile).sort((a, b) => b.self - a.self);
  const sourceOf = sourceFinder();
  const describe = async ({ frame, self, total }: Tally) => ({
    name: shortText(frame.functionName || "(anonymous)", MAX_FUNCTION_TEXT),
    source: shortText(await sourceOf(frame.url, frame.lineNumber), MAX_FUNCTION_TEXT),
    selfMillis: toMillis(self),
    totalMillis: toMillis(total),
  });
  return {
    busyMillis: toMillis(tallies.reduce((sum, { self }) => sum + self, 0)),
    functions: await Promise.all(tallies.slice(0, MAX_HOT_FUNCTIONS).map(describe)),
  };
}
