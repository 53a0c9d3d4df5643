import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { isInstalled, withoutOuterCommand } from "./installation.mjs";

const LOCKED = {
  "": { version: "0.1.0" },
  web: { version: "0.1.0" },
  "node_modules/zod": { version: "4.0.0" },
  "node_modules/@tarpon/web": { link: true },
  "node_modules/fsevents": { version: "2.0.0", optional: true },
};

function checkoutWith(installed) {
  const root = mkdtempSync(join(tmpdir(), "tarpon-installation-"));
  onTestFinished(() => rmSync(root, { recursive: true }));
  writeFileSync(join(root, "package-lock.json"), JSON.stringify({ packages: LOCKED }));
  mkdirSync(join(root, "node_modules"));
  if (installed) writeFileSync(join(root, "node_modules/.package-lock.json"), JSON.stringify({ packages: installed }));
  return root;
}

const complete = { "node_modules/zod": { version: "4.0.0" }, "node_modules/@tarpon/web": { link: true } };

test.each([
  ["all but another system's optional package", complete, true],
  ["an install that was cut short", undefined, false],
  ["a missing package", { ...complete, "node_modules/zod": undefined }, false],
  ["a missing workspace", { ...complete, "node_modules/@tarpon/web": undefined }, false],
  ["an older version", { ...complete, "node_modules/zod": { version: "3.0.0" } }, false],
  ["an older optional package", { ...complete, "node_modules/fsevents": { version: "1.0.0" } }, false],
])("%s", (_name, installed, expected) => expect(isInstalled(checkoutWith(installed))).toBe(expected));

test("a build keeps the user's registry, but not the options of a global install", () => {
  const kept = { PATH: "/bin", npm_config_registry: "http://127.0.0.1:1", npm_config_globalconfig: "/etc/npmrc" };
  expect(withoutOuterCommand({ ...kept, npm_config_global: "true", npm_config_prefix: "/usr" })).toEqual(kept);
});
