import { cpSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { projectRoot } from "../../test-support/needs.ts";
import { freePort } from "../../test-support/ports.ts";

export const TRADE_VERDICTS = {
  "full-fill": "PASSED",
  "partial-fill": "PASSED",
  "known-bug": "CONDITIONALLY_PASSED",
  "wrong-price": "FAILED",
};

export const verdictsOf = ({ cases }) => Object.fromEntries(cases.map(({ id, status }) => [id, status]));

/** Copies the demo of a checkout or an installation into a folder, on a port that nothing else has. */
export async function copyDemo(folder, root = projectRoot) {
  cpSync(join(root, "examples/demo"), folder, { recursive: true });
  const port = await freePort();
  for (const name of readdirSync(join(folder, "services"))) {
    const file = join(folder, "services", name);
    writeFileSync(file, readFileSync(file, "utf8").replace(/Port>\d+</, `Port>${port}<`));
  }
  return folder;
}
