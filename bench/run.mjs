// Usage: node bench/run.mjs NAME [ARGUMENTS]. Bundles bench/NAME.ts as the product is bundled, then runs it.
import { spawnSync } from "node:child_process";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";

const folder = fileURLToPath(new URL(".", import.meta.url));
const [name, ...rest] = process.argv.slice(2);
const entry = join(folder, `${name}.ts`);
if (!existsSync(entry)) {
  const names = readdirSync(folder).flatMap((file) => (file.endsWith(".ts") ? [file.slice(0, -3)] : []));
  console.error(`Name a benchmark: ${names.join(", ")}`);
  process.exit(2);
}
const { dependencies, devDependencies } = JSON.parse(readFileSync(join(folder, "../package.json"), "utf8"));
const outfile = join(folder, "dist", `${name}.mjs`);
await build({
  entryPoints: [entry],
  outfile,
  bundle: true,
  format: "esm",
  platform: "node",
  mainFields: ["module", "main"],
  external: Object.keys({ ...dependencies, ...devDependencies }),
  banner: {
    js: 'import { createRequire as __createRequire } from "node:module"; const require = __createRequire(import.meta.url);',
  },
});
process.exit(spawnSync(process.execPath, [outfile, ...rest], { stdio: "inherit" }).status ?? 1);
