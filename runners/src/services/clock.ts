import { performance } from "node:perf_hooks";

const TOLERATED_DRIFT_MS = 50;
const CHECK_EVERY_MS = 5;

let origin = performance.timeOrigin;
let checkedAt = Number.NEGATIVE_INFINITY;

/** Epoch microseconds. The fine clock drifts over days, so it is set by the wall clock when they part. */
export function nowMicros(): number {
  const elapsed = performance.now();
  if (elapsed - checkedAt > CHECK_EVERY_MS) {
    checkedAt = elapsed;
    const wall = Date.now();
    if (Math.abs(origin + elapsed - wall) > TOLERATED_DRIFT_MS) origin = wall - elapsed;
  }
  return Math.round((origin + elapsed) * 1000);
}
