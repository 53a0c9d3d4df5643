const TOLERATED_DRIFT_MS = 50;

let origin = performance.timeOrigin;

/** Epoch microseconds. The fine clock drifts over days, so it is set by the wall clock when they part. */
export function nowMicros(): number {
  const [elapsed, wall] = [performance.now(), Date.now()];
  if (Math.abs(origin + elapsed - wall) > TOLERATED_DRIFT_MS) origin = wall - elapsed;
  return Math.round((origin + elapsed) * 1000);
}
