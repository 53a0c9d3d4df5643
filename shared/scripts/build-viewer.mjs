// Bundles the report viewer into a module of strings, which every HTML report embeds.
import { createHash } from "node:crypto";
import { mkdirSync, renameSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";

const inReport = (path) => fileURLToPath(new URL(`../src/report/${path}`, import.meta.url));

async function bundle(entry) {
  const { outputFiles } = await build({
    entryPoints: [inReport(entry)],
    bundle: true,
    minify: true,
    write: false,
    format: "esm",
    target: "es2022",
    // The components are React's, so that the portal can use them; Preact runs them in a tenth of the size.
    alias: { react: "preact/compat" },
  });
  const text = outputFiles[0].text.trim();
  if (/<\/(script|style)|<!--/i.test(text)) throw new Error(`${entry} holds text that would end its HTML element`);
  return text;
}

const hashOf = (text) => `sha256-${createHash("sha256").update(text).digest("base64")}`;

const [script, style] = await Promise.all([bundle("viewer/main.tsx"), bundle("viewer/styles/page.css")]);
const viewer = { script, style, scriptHash: hashOf(script), styleHash: hashOf(style) };
const target = inReport("generated/viewer.ts");
mkdirSync(inReport("generated"), { recursive: true });
writeFileSync(`${target}.${process.pid}`, `export const VIEWER = ${JSON.stringify(viewer, null, 2)};\n`);
renameSync(`${target}.${process.pid}`, target);
