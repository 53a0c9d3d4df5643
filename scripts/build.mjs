// Installs what is missing, then builds what has changed. Needs only Node and npm. Arguments go to turbo.
import { spawnSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { isInstalled, withoutOuterCommand } from "./installation.mjs";

const root = fileURLToPath(new URL("..", import.meta.url));
const env = { ...withoutOuterCommand(process.env), TURBO_TELEMETRY_DISABLED: "1" };

function fail(message) {
  console.error(message);
  process.exit(1);
}

/** Output goes to standard error, because standard output belongs to `npm start -- --json` and `npm pack`. */
function run(command, args, options) {
  const { status, signal, error } = spawnSync(command, args, { cwd: root, env, stdio: ["ignore", 2, 2], ...options });
  if (error) fail(`Could not run ${command}: ${error.message}`);
  if (signal || status !== 0) process.exit(status ?? 1);
}

const [major, minor] = process.versions.node.split(".").map(Number);
if (major < 20 || (major === 20 && minor < 19)) fail(`Tarpon needs Node 20.19 or later. This is ${process.version}.`);

if (!isInstalled(root)) {
  console.error("Installing dependencies…");
  // No dependency needs its install script, and the project's own `prepare` would start this file again.
  const options = ["--no-save", "--ignore-scripts", "--include=dev", "--loglevel=error"];
  run("npm", ["install", ...options], { shell: process.platform === "win32" });
}

console.error("Building what has changed…");
const turbo = ["node_modules/turbo/bin/turbo", "run", "build", "--output-logs=errors-only"];
run(process.execPath, [...turbo, ...process.argv.slice(2)]);
