import { spawn } from "node:child_process";
import { mkdtempSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { seedDataFolder } from "../../test-support/platform/index.ts";
import { freePort } from "../../test-support/ports.ts";
import { builtTarpon, startServer } from "./processes.ts";

// A server takes seconds to start and warm up, and each test has a workspace of its own. So a worker's suites share one.

/** Keeps a server's sign-ups well within their hourly limit, and its idle runners few. */
const SUITES_PER_SERVER = 6;
/** Time for the worker to load its next suite. */
const KEPT_MILLIS = 3000;

let [kept, expiry] = [];

async function start() {
  const dataDir = await seedDataFolder(mkdtempSync(join(tmpdir(), "tarpon-portal-")));
  const server = await startServer(builtTarpon, ["serve", "--port", String(await freePort()), "--data-dir", dataDir]);
  return { url: server.url, kill: server.kill, dataDir, suites: 0 };
}

function discard() {
  if (!kept) return;
  kept.kill();
  // A worker that is ending has only half a second.
  spawn("rm", ["-rf", kept.dataDir], { detached: true, stdio: "ignore" }).unref();
  kept = undefined;
}

// Vitest ends a worker with SIGTERM, which by itself runs no exit handler.
process.once("exit", discard).once("SIGTERM", () => process.exit());

/** The `url` and `dataDir` of a `tarpon serve`, for one suite. */
export async function borrowServer() {
  clearTimeout(expiry);
  kept ??= await start();
  kept.suites++;
  return kept;
}

export function returnServer() {
  if (kept?.suites >= SUITES_PER_SERVER) discard();
  else expiry = setTimeout(discard, KEPT_MILLIS).unref();
}
