import { spawn } from "node:child_process";
import { once } from "node:events";
import { onTestFinished } from "vitest";
import { builtTarpon } from "./processes.ts";

/** A self-hosted runner, for the length of one test. Gives its exit code once it ends. */
export async function startRunner(token, args) {
  const child = spawn(builtTarpon, args, { env: { ...process.env, TARPON_RUNNER_TOKEN: token }, stdio: "ignore" });
  onTestFinished(() => void child.kill("SIGKILL"));
  const [code] = await once(child, "close");
  return { code };
}
