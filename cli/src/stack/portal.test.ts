import { createHash } from "node:crypto";
import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { beforeAll, expect, test } from "vitest";
import { useScratch } from "../../../e2e/testing/processes.ts";
import { isLoopbackHost } from "./front-door.ts";
import { servePortal } from "./portal.ts";

const scratch = useScratch();
const SCRIPT = 'self.push("é")';
const FILES = {
  "web/index.html": `<script src="/theme.js"></script><script>${SCRIPT}</script>`,
  "web/runs/index.html": "runs",
  "web/404.html": "nothing here",
  "web/_next/static/(workspace) a.js": "chunk",
  "secret.txt": "beside the portal",
};

let get: (path: string) => Response;
beforeAll(() => {
  const root = scratch();
  for (const [name, text] of Object.entries(FILES)) {
    mkdirSync(dirname(join(root, name)), { recursive: true });
    writeFileSync(join(root, name), text);
  }
  const portal = servePortal(join(root, "web"));
  get = (path) => portal(new Request(`http://127.0.0.1${path}`));
});

test("a page may run its own inline scripts, and no others", () => {
  const scriptRule = (path) => /script-src [^;]*/.exec(get(path).headers.get("content-security-policy"))[0];
  expect(scriptRule("/")).toBe(`script-src 'self' 'sha256-${createHash("sha256").update(SCRIPT).digest("base64")}'`);
  expect(scriptRule("/runs/")).toBe("script-src 'self'");
});

test("pages are found by folder, and only fingerprinted files are cached", async () => {
  expect(get("/runs?id=1").headers.get("location")).toBe("/runs/?id=1");
  expect(get("/runs/").headers.get("cache-control")).toBe("no-cache");
  const chunk = get("/_next/static/(workspace)%20a.js");
  expect(await chunk.text()).toBe("chunk");
  expect(chunk.headers.get("cache-control")).toContain("immutable");
  expect(chunk.headers.get("content-type")).toContain("javascript");
});

test.each(["/missing", "/..%2Fsecret.txt", "/%E0%A4%A", "//runs"])("%s is the portal's own 404 page", async (path) => {
  expect([get(path).status, await get(path).text()]).toEqual([404, "nothing here"]);
});

test("only loopback names are the server's own", () => {
  const hosts = ["127.0.0.1:4400", "LOCALHOST", "[::1]:80", "example.com", "localhost.example.com:4400", undefined];
  expect(hosts.map((host) => isLoopbackHost(host))).toEqual([true, true, true, false, false, false]);
});
