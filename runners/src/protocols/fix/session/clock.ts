/** Epoch milliseconds, which may have a fraction. */
export type Clock = () => number;

let offset = performance.timeOrigin;

/** The wall clock to the microsecond. The monotonic clock drifts from it, and is pulled back when it does. */
export const preciseClock: Clock = () => {
  const elapsed = performance.now();
  const wall = Date.now();
  if (Math.abs(offset + elapsed - wall) > 2) offset = wall - elapsed;
  return offset + elapsed;
};
