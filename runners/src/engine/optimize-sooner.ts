import { setFlagsFromString } from "node:v8";

let isDone = false;

/**
 * A round trip runs hundreds of small functions once each, and Node 20 would leave most of them unoptimised for tens
 * of thousands of trips. Later versions have a quicker tier of their own, and no such flag.
 */
export function optimizeSooner(): void {
  if (!isDone && process.versions.v8.startsWith("11.")) setFlagsFromString("--interrupt-budget=10000");
  isDone = true;
}
