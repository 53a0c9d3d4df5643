import { appendFileSync, closeSync, openSync } from "node:fs";
import { join } from "node:path";
import { CAPTURE_FILE, capturePartName } from "@tarpon/shared/contracts";
import type { CaptureStore } from "./choice.ts";

/** The file is made only if there is a capture, and is readable at any moment. */
export function captureInFolder(directory: string): CaptureStore {
  let file: number | undefined;
  return {
    write(bytes) {
      file ??= openSync(join(directory, CAPTURE_FILE), "w");
      appendFileSync(file, bytes);
    },
    async close() {
      if (file !== undefined) closeSync(file);
      file = undefined;
    },
  };
}

const PART_BYTES = 4 * 1024 * 1024;
const MOST_UNSTORED_BYTES = 64 * 1024 * 1024;
/** A run of many hours would otherwise leave thousands of parts with a heartbeat each. */
const [QUICK_PARTS, QUICK_MILLIS, SLOW_MILLIS] = [200, 5000, 60_000];

/** Numbered parts, which make the file when joined. None follows one that failed, so there is never a hole. */
export function captureInParts(put: (name: string, bytes: Uint8Array) => Promise<void>): CaptureStore {
  let part: Buffer[] = [];
  let [partBytes, unstoredBytes, parts] = [0, 0, 0];
  let timer: NodeJS.Timeout | undefined;
  let failure: { cause: unknown } | undefined;
  let storing = Promise.resolve();

  function storePart(): void {
    clearTimeout(timer);
    const [bytes, name] = [Buffer.concat(part), capturePartName(++parts)];
    [part, partBytes, timer] = [[], 0, undefined];
    storing = storing.then(async () => {
      if (failure) return;
      await put(name, bytes).catch((cause) => {
        failure = { cause };
      });
      unstoredBytes -= bytes.length;
    });
  }

  return {
    write(bytes) {
      if (failure) throw failure.cause;
      if (unstoredBytes > MOST_UNSTORED_BYTES) throw new Error("Traffic came faster than it could be stored.");
      part.push(bytes);
      partBytes += bytes.length;
      unstoredBytes += bytes.length;
      if (partBytes >= PART_BYTES) storePart();
      else timer ??= setTimeout(storePart, parts < QUICK_PARTS ? QUICK_MILLIS : SLOW_MILLIS);
    },
    async close() {
      if (part.length) storePart();
      await storing;
      if (failure) throw failure.cause;
    },
  };
}
