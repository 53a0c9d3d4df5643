import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";

const packagesIn = (lockFile) => JSON.parse(readFileSync(lockFile, "utf8")).packages;

/** Whether node_modules holds what the lock file asks for, going by the record that npm writes after an install. */
export function isInstalled(root) {
  const record = join(root, "node_modules/.package-lock.json");
  if (!existsSync(record)) return false;
  const installed = packagesIn(record);
  return Object.entries(packagesIn(join(root, "package-lock.json")))
    .filter(([path, wanted]) => path.includes("node_modules/") && (!wanted.optional || path in installed))
    .every(([path, wanted]) => path in installed && installed[path].version === wanted.version);
}

const OUTER_COMMAND_SETTING =
  /^npm_config_(global|location|(global_|local_)?prefix|install_links|omit|production|dry_run|json|workspaces?)$/i;

/** npm hands its options down to scripts. Those of `npm install --global` or `npm pack` would misdirect a build. */
export const withoutOuterCommand = (environment) =>
  Object.fromEntries(Object.entries(environment).filter(([name]) => !OUTER_COMMAND_SETTING.test(name)));
