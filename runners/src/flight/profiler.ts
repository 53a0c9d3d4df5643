import type { Profiler, Session } from "node:inspector";
import { asRecorderWork } from "./stall-watch.ts";

export type CpuProfile = Profiler.Profile;

export interface RunningProfiler {
  startMillis: number;
  stop(): { profile: CpuProfile; stopMillis: number };
}

/** A session within the process answers before `post` returns. */
function ask<Answer>(session: Session, method: string, parameters?: object): Answer {
  let outcome: { error: Error | null; answer: unknown } | undefined;
  session.post(method, parameters, (error, answer) => {
    outcome = { error, answer };
  });
  if (!outcome || outcome.error) throw outcome?.error ?? new Error(`${method} was not answered.`);
  return outcome.answer as Answer;
}

function timed<Result>(work: () => Result): [Result, number] {
  const start = performance.now();
  return [asRecorderWork(work), Math.round(performance.now() - start)];
}

/** V8 names a compiled pattern by its text, which may be a cell's, and so a secret. */
function hidePatterns({ nodes }: CpuProfile): void {
  for (const { callFrame } of nodes) {
    if (callFrame.functionName.startsWith("RegExp:")) callFrame.functionName = "(regular expression)";
  }
}

/** V8's sampling profiler, reached in process: no port is opened. Both its start and its stop block the event loop. */
export async function startProfiler(intervalMicros: number): Promise<RunningProfiler> {
  // Here, as it fails on a build of Node without the inspector.
  const session = new (await import("node:inspector")).Session();
  session.connect();
  const [, startMillis] = timed(() => {
    ask(session, "Profiler.enable");
    ask(session, "Profiler.setSamplingInterval", { interval: intervalMicros });
    ask(session, "Profiler.start");
  });
  return {
    startMillis,
    stop() {
      try {
        const [{ profile }, stopMillis] = timed(() => ask<Profiler.StopReturnType>(session, "Profiler.stop"));
        hidePatterns(profile);
        return { profile, stopMillis };
      } finally {
        session.disconnect();
      }
    },
  };
}
