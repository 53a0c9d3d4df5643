import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, vi } from "vitest";
import { projectRoot } from "../../test-support/needs.ts";

/** The built command. `npm test` builds it first. */
export const builtTarpon = join(process.env.TARPON_DIST ?? join(projectRoot, "cli/dist"), "tarpon.js");

/** Gives a maker of empty folders, which are removed after the file's tests. */
export function useScratch() {
  const folders = [];
  afterAll(() => {
    for (const folder of folders) rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
  });
  return () => {
    folders.push(mkdtempSync(join(tmpdir(), "tarpon-e2e-")));
    return folders.at(-1);
  };
}

/** A user's environment: without what npm and vitest add for their own children. */
function userEnvironment(extra) {
  const added =
    /^(npm_(package|lifecycle|command|execpath|config_local_prefix)|VITEST|NODE_ENV$|NODE_PATH$|TARPON_(?!STALL_MS$))/;
  const kept = Object.entries(process.env).filter(([name]) => !added.test(name));
  const folders = process.env.PATH.split(":").filter((folder) => !folder.endsWith("node_modules/.bin"));
  return { ...Object.fromEntries(kept), PATH: folders.join(":"), ...extra };
}

export function finish(command, args, { cwd, env } = {}) {
  return new Promise((done) => {
    execFile(command, args, { cwd, env: userEnvironment(env), maxBuffer: 2 ** 26 }, (error, stdout, stderr) =>
      done({ code: error ? (error.code ?? error.signal) : 0, stdout, stderr }),
    );
  });
}

/** Runs a command that has to succeed, and gives its standard output. */
export async function succeed(command, args, options) {
  const { code, stdout, stderr } = await finish(command, args, options);
  if (code !== 0) throw new Error(`${command} ${args.join(" ")} ended with ${code}:\n${stdout}${stderr}`);
  return stdout;
}

function signalGroup(leader, signal) {
  try {
    return process.kill(-leader.pid, signal);
  } catch {
    return false;
  }
}

/** Starts a server in a process group of its own, as a terminal would, and waits until it prints its address. */
export async function startServer(command, args, { cwd, env } = {}) {
  const child = spawn(command, args, {
    cwd,
    env: userEnvironment(env),
    detached: true,
    stdio: ["ignore", "pipe", "pipe"],
  });
  const kill = () => void signalGroup(child, "SIGKILL");
  process.once("exit", kill);
  let [stdout, stderr] = ["", ""];
  child.stderr.setEncoding("utf8").on("data", (text) => (stderr += text));
  const url = await new Promise((ready, failed) => {
    child.stdout.setEncoding("utf8").on("data", (text) => {
      stdout += text;
      const address = /http:\/\/127\.0\.0\.1:\d+(?=.*\n)/.exec(stdout);
      if (address) ready(address[0]);
    });
    once(child, "close").then(([code]) => failed(new Error(`It ended with ${code}:\n${stdout}${stderr}`)), failed);
  });
  return {
    url,
    stdout,
    stderr,
    kill,
    /** Kills the whole group, and waits until the server is gone. */
    async crash() {
      kill();
      await once(child, "exit");
    },
    /** Presses Ctrl-C, and fails unless the whole group then ends. */
    async interrupt() {
      signalGroup(child, "SIGINT");
      await vi.waitUntil(() => !signalGroup(child, 0), { timeout: 30_000 });
    },
  };
}
