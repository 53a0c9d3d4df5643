const CAUSES = {
  busy: "its event loop was blocked",
  gc: "it was collecting garbage",
  suspended: "it was suspended, or starved of processor time",
  recorder: "its flight recorder was starting or stopping",
};

/** A time in which the runner itself did not read, send or keep time. */
export interface RunnerStall {
  cause: keyof typeof CAUSES;
  /** Epoch microseconds at which it began. */
  at: number;
  millis: number;
  /** What it may have cost the row: much of its `#timeout`, or its service's session. */
  cost: "timeout" | "session";
}

const inWords = (millis: number) => (millis < 1000 ? `${millis} ms` : `${(millis / 1000).toFixed(1)} s`);

/** The opening of a sentence. */
export const stallInWords = ({ cause, millis }: Pick<RunnerStall, "cause" | "millis">) =>
  `The runner itself stalled for ${inWords(millis)} (${CAUSES[cause] ?? cause})`;

export const describeStall = (stall: RunnerStall) =>
  `${stallInWords(stall)}, which may have ${stall.cost === "session" ? "cost the session" : "caused the timeout"}.`;
