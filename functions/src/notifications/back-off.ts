const [MINUTE, HOUR] = [60, 3600];

/** About three days in all, so that a receiver that is down for a weekend misses nothing. */
const DELAY_SECONDS = [
  5,
  30,
  2 * MINUTE,
  10 * MINUTE,
  30 * MINUTE,
  HOUR,
  3 * HOUR,
  6 * HOUR,
  12 * HOUR,
  24 * HOUR,
  24 * HOUR,
];

export const MAX_ATTEMPTS = DELAY_SECONDS.length + 1;

/** In milliseconds, or undefined when it is time to give up. Up to a tenth is added, so that retries spread out. */
export function delayAfter(failures: number): number | undefined {
  const seconds = DELAY_SECONDS[failures - 1];
  return seconds && seconds * 1000 * (1 + Math.random() / 10);
}
