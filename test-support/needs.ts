import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { fileURLToPath } from "node:url";

export const projectRoot = fileURLToPath(new URL("..", import.meta.url));

/** A path in the reference material that sits beside the checkout. */
export const referencePath = (...parts: string[]) => join(projectRoot, "..", "shared", ...parts);

export function findProgram(name: string): string | undefined {
  return (process.env.PATH ?? "")
    .split(delimiter)
    .map((folder) => join(folder, name))
    .find(existsSync);
}

/** For `describe.runIf`: says aloud what is missing, and fails instead when CI is set. */
export function has(what: string, present: unknown): boolean {
  if (present) return true;
  if (process.env.CI) throw new Error(`CI needs ${what}`);
  process.stderr.write(`Skipping the tests that need ${what}\n`);
  return false;
}

export const hasReference = () => has("the reference material in ../shared", existsSync(referencePath("design.md")));

export const hasVenue = () =>
  hasReference() && has("g++ and libquickfix-dev", findProgram("g++") && existsSync("/usr/include/quickfix"));

/** The shell is the same engine without the windows, which makes it cheaper to start. */
export const findChromium = () => findProgram("chromium-headless-shell") ?? findProgram("chromium");

export const hasChromium = () => has("chromium", findChromium());
