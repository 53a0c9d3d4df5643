import { readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { projectRoot } from "../../test-support/needs.ts";
import { freePort } from "../../test-support/ports.ts";
import { copyDemo, TRADE_VERDICTS, verdictsOf } from "../testing/demo.ts";
import { finish, startServer, succeed, useScratch } from "../testing/processes.ts";

// These work on the last commit, as a user who clones or installs the project would.

const scratch = useScratch();
const BUILD_MILLIS = 600_000;
let clone = "";

beforeAll(async () => {
  clone = scratch();
  await succeed("git", ["clone", "--quiet", projectRoot, clone]);
});

async function start(command, args, cwd) {
  const server = await startServer(command, [...args, "--port", String(await freePort())], { cwd });
  onTestFinished(server.kill);
  return server;
}

async function expectPortalAt(url) {
  const page = await (await fetch(`${url}/sign-up/`)).text();
  expect(page).toContain("Create an account");
  const script = /src="(\/_next\/[^"]+\.js)"/.exec(page)[1];
  expect((await fetch(url + script)).status).toBe(200);
}

describe("a fresh clone", () => {
  test("npm start installs, builds and serves; Ctrl-C ends it all", { timeout: BUILD_MILLIS }, async () => {
    const server = await start("npm", ["start", "--"], clone);
    await expectPortalAt(server.url);
    await server.interrupt();
    expect(await succeed("git", ["status", "--porcelain"], { cwd: clone })).toBe("");
  });

  test("a second npm start installs and builds nothing", async () => {
    const server = await start("npm", ["start", "--"], clone);
    expect(server.stderr).not.toContain("Installing");
    expect(server.stderr).toMatch(/(\d+) cached\S*, \1 total/);
    await expectPortalAt(server.url);
    await server.interrupt();
  });
});

async function packed() {
  const folder = scratch();
  await succeed("npm", ["pack", "--pack-destination", folder], { cwd: clone });
  // An installation must not lean on the checkout that it came from.
  rmSync(clone, { recursive: true });
  return [join(folder, readdirSync(folder)[0])];
}

describe.each([
  ["npm pack", packed],
  ["a git URL", () => ["--install-links", `git+${pathToFileURL(projectRoot)}`]],
])("installed from %s", (_name, source) => {
  let [tarpon, installation] = ["", ""];

  beforeAll(async () => {
    const prefix = scratch();
    await succeed("npm", ["install", "--global", "--prefix", prefix, ...(await source())], { cwd: scratch() });
    tarpon = join(prefix, "bin/tarpon");
    installation = join(prefix, "lib/node_modules/tarpon");
  });

  async function runDemo(args = [], env = {}) {
    const cwd = await copyDemo(scratch(), installation);
    const command = ["run", "trade.csv", "--services", "services", "--out", "report", "--json", ...args];
    const { stdout, stderr } = await finish(tarpon, command, { cwd, env });
    expect(verdictsOf(JSON.parse(stdout)), stdout + stderr).toEqual(TRADE_VERDICTS);
    expect(readdirSync(join(cwd, "report"))).toContain("report.html");
  }

  test("tarpon run gives the demo's verdicts", () => runDemo());

  test("tarpon serve has the portal and the demo, and runs a matrix", async () => {
    const server = await start(tarpon, ["serve", "--json"], scratch());
    const { url, apiKey } = JSON.parse(server.stdout);
    await expectPortalAt(url);
    const demo = await fetch(`${url}/api/v1/demo`, { method: "POST", headers: { authorization: `Bearer ${apiKey}` } });
    expect((await demo.json()).matrices.map(({ name }) => name)).toContain("trade.csv");
    await runDemo(["--server", url], { TARPON_API_KEY: apiKey });
    await server.interrupt();
  });
});
