import { createHash } from "node:crypto";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join, relative, sep } from "node:path";
import { getMimeType } from "hono/utils/mime";

interface Asset {
  body: Uint8Array<ArrayBuffer>;
  headers: Record<string, string>;
}

/** Next starts a page with inline scripts. Their hashes let those run, and no others. */
export function policyOf(html: string): string {
  const hashes = [...html.matchAll(/<script\b[^>]*>([\s\S]*?)<\/script>/g)]
    .filter(([, script]) => script)
    .map(([, script = ""]) => `'sha256-${createHash("sha256").update(script).digest("base64")}'`);
  return [
    "default-src 'self'",
    ["script-src 'self'", ...new Set(hashes)].join(" "),
    "style-src 'self' 'unsafe-inline'",
    "img-src 'self' data:",
    "object-src 'none'",
    "base-uri 'none'",
    "form-action 'self'",
    "frame-ancestors 'none'",
  ].join("; ");
}

function assetOf(file: string, path: string): Asset {
  const body = readFileSync(file);
  const headers = {
    "content-type": getMimeType(file) ?? "application/octet-stream",
    "content-security-policy": policyOf(file.endsWith(".html") ? body.toString() : ""),
    "cache-control": path.startsWith("/_next/static/") ? "public, max-age=31536000, immutable" : "no-cache",
    "x-content-type-options": "nosniff",
    "referrer-policy": "same-origin",
  };
  return { body, headers };
}

function readAssets(root: string, folder = root): [path: string, Asset][] {
  return readdirSync(folder, { withFileTypes: true }).flatMap((entry) => {
    const file = join(folder, entry.name);
    const path = `/${relative(root, file).replaceAll(sep, "/")}`;
    return entry.isDirectory() ? readAssets(root, file) : [[path, assetOf(file, path)]];
  });
}

function decoded(path: string): string {
  try {
    return decodeURIComponent(path);
  } catch {
    return path;
  }
}

/** Serves the exported portal from memory: no request names a file on disk, and a rebuild cannot tear a page. */
export function servePortal(folder: string): (request: Request) => Response {
  const assets = new Map(existsSync(folder) ? readAssets(folder) : []);
  const missing = assets.size > 0 ? "There is no such page." : "This build has no portal: run `npm run build`.";
  return ({ url, method }) => {
    if (method !== "GET" && method !== "HEAD")
      return new Response(null, { status: 405, headers: { allow: "GET, HEAD" } });
    const { pathname, search } = new URL(url);
    const path = decoded(pathname);
    if (assets.has(`${path}/index.html`)) {
      return new Response(null, { status: 308, headers: { location: `${pathname}/${search}` } });
    }
    const found = assets.get(path.endsWith("/") ? `${path}index.html` : path);
    const asset = found ?? assets.get("/404.html");
    return new Response(asset?.body ?? missing, { status: found ? 200 : 404, headers: { ...asset?.headers } });
  };
}
