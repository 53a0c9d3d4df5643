import type { Platform } from "../platform/platform.ts";
import { attempt } from "./attempts.ts";
import { claimDue, laneOf } from "./deliveries.ts";
import { fanOut } from "./fan-out.ts";

const MAX_BUSY_LANES = 200;
const LOOK_AGAIN_MILLIS = 500;
/** Keeps a dispatcher well inside a Lambda's 15 minutes. */
const TAKE_WORK_FOR_MILLIS = 4 * 60_000;

/**
 * Turns news into deliveries and makes those that are due, until none is left.
 * While it waits for a slow receiver it goes on with the others. Safe on several instances at once. Never fails.
 */
export async function dispatchNotifications(platform: Platform, stopping?: AbortSignal): Promise<void> {
  const busy = new Map<string, Promise<void>>();
  let [hasEnded, wake] = [false, () => {}];
  const rest = () =>
    new Promise<void>((resolve) => {
      const timer = setTimeout(resolve, LOOK_AGAIN_MILLIS);
      wake = () => resolve(clearTimeout(timer));
    });
  try {
    for (const until = performance.now() + TAKE_WORK_FOR_MILLIS; performance.now() < until && !stopping?.aborted; ) {
      hasEnded = false;
      const fannedOut = await fanOut(platform);
      for (const row of await claimDue(platform, [...busy.keys()], MAX_BUSY_LANES - busy.size)) {
        const ending = attempt(platform, row, stopping).then(() => {
          busy.delete(laneOf(row));
          hasEnded = true;
          wake();
        });
        busy.set(laneOf(row), ending);
      }
      if (hasEnded || fannedOut > 0) continue;
      if (busy.size === 0) return;
      await rest();
    }
  } catch (error) {
    platform.logError("dispatching notifications", error);
  }
  await Promise.all(busy.values());
}
