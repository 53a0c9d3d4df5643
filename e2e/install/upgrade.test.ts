import { spawn } from "node:child_process";
import { randomUUID } from "node:crypto";
import { existsSync, mkdirSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { loadPlugins } from "@tarpon/runners/plugins";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { projectRoot } from "../../test-support/needs.ts";
import { Caller, LOOP, matrixOf } from "../../test-support/platform/index.ts";
import { finishedBigButton, saveLibrary } from "../../test-support/platform/libraries.ts";
import { ACME } from "../../test-support/plugin-example.ts";
import { freePort } from "../../test-support/ports.ts";
import { apiBreaks } from "../testing/api-breaks.ts";
import { copyDemo, TRADE_VERDICTS, verdictsOf } from "../testing/demo.ts";
import { builtTarpon, finish, startServer, succeed, useScratch } from "../testing/processes.ts";

/** Each with what it was the first to store. */
const RELEASES = { "0b9823317e3c": [], "9ab69eaa80c2": [furnishBigButton], "895a3d7e5843": [furnishProtocols] };
const HTTP_DICTIONARY = join(projectRoot, "examples/http/venue-json.xml");
const ACCOUNT = { email: "ada@example.test", password: "correct horse battery" };
const CASES = { sent: "send | Headline: kept\nreceive | Headline: kept", missed: "receive | #timeout: 1" };

const scratch = useScratch();

/** Its `tarpon` command, built from the history once and then kept. */
async function buildRelease(commit) {
  const folder = join(projectRoot, `node_modules/.cache/tarpon/release-${commit}`);
  const tarpon = join(folder, "cli/dist/tarpon.js");
  if (existsSync(tarpon)) return tarpon;
  rmSync(folder, { recursive: true, force: true });
  // Not in its final place, where the bundlers would take the source for a dependency.
  const clone = scratch();
  await succeed("git", ["clone", "--quiet", projectRoot, clone]);
  await succeed("git", ["checkout", "--quiet", commit], { cwd: clone });
  await succeed("npm", ["run", "build"], { cwd: clone });
  mkdirSync(join(folder, ".."), { recursive: true });
  await succeed("mv", [clone, folder]);
  return tarpon;
}

/** Uses a little of everything, and gives the paths at which it can be read back. */
async function furnish(admin) {
  await admin.patch("/settings", { parallelRuns: 2 });
  await admin.post("/variable-sets", { name: "uat", variables: { host: "127.0.0.1", password: "hidden" } });
  const environment = await admin.environment("uat", [LOOP]);
  const matrix = await admin.post("/matrices", await admin.upload("orders.csv", matrixOf(CASES)));
  const request = { matrix: { id: matrix.id }, environment, tags: ["nightly"] };
  const { id } = await admin.finished(await admin.post("/runs", request));
  const run = `/runs/${id}`;
  // Rendering it adds to the size of the run's folder.
  await admin.get(`${run}/reports/json`);
  const lists = ["/settings", "/members", "/variable-sets", "/matrices", "/runs", "/files?path=/reports"];
  return { run, paths: [...lists, run, `${run}/cases`, `${run}/reports/json`] };
}

async function furnishBigButton(admin) {
  const rows = "Executor List\nExecutor hosted\nScript List nightly\nScript orders";
  const library = await saveLibrary(admin, rows, { scripts: { orders: { slept: "Sleep | #timeout: 1" } } });
  const { id, statuses } = await finishedBigButton(admin, await admin.post("/big-buttons", { libraryId: library.id }));
  expect(statuses).toEqual({ orders: "EXECUTED" });
  await admin.post("/schedules", { name: "leap day", libraryId: library.id, cron: "0 0 29 2 *", timeZone: "UTC" });
  await admin.post("/webhooks", { name: "chat", url: "https://receiver.invalid/", enabled: false });
  await admin.patch("/notifications/settings", { subject: "Night" });
  const lists = ["/libraries", "/schedules", "/webhooks", "/notifications/settings", "/big-buttons"];
  return [...lists, `/libraries/${library.id}/scripts`, `/big-buttons/${id}`];
}

async function furnishProtocols(admin) {
  const settings = { dictionaryName: "VENUE_JSON", URI: "http://127.0.0.1:1", userName: "ada", password: "hidden" };
  await admin.post("/dictionaries", await admin.upload("venue-json.xml", readFileSync(HTTP_DICTIONARY)));
  const { id } = await admin.environment("web", [{ name: "rest", type: "HTTP-Client", settings }]);
  const runner = await admin.post("/runners", { name: "with a plugin" });
  const plugins = (await loadPlugins([ACME])).map(({ offer }) => offer);
  await new Caller(admin.origin, runner.token).post("/runner/session", {
    processId: randomUUID(),
    version: "1",
    plugins,
  });
  return ["/dictionaries", "/plugins", `/environments/${id}/services/rest`];
}

describe.each(Object.keys(RELEASES).map((commit, age) => [commit, age]))("after an upgrade from %s", (commit, age) => {
  let [released, server, admin, key, run, before, messages, oldDocument] = [];

  beforeAll(async () => {
    released = await buildRelease(commit);
    const serve = ["serve", "--port", String(await freePort()), "--data-dir", scratch()];
    server = await startServer(released, serve);
    admin = new Caller(server.url);
    await admin.post("/auth/sign-up", { name: "Ada", ...ACCOUNT });
    key = await admin.withKey();
    const paths = [];
    for (const furnishMore of Object.values(RELEASES)
      .slice(0, age + 1)
      .flat())
      paths.push(...(await furnishMore(admin)));
    const furnished = await furnish(admin);
    run = furnished.run;
    before = await Promise.all([...paths, ...furnished.paths].map(async (path) => [path, await admin.get(path)]));
    messages = await admin.post("/messages/search", {});
    oldDocument = await admin.get("/openapi.json");
    await server.interrupt();
    server = await startServer(builtTarpon, serve);
  });
  afterAll(() => server?.interrupt().finally(server.kill));

  test("what was stored reads as it did, in the same session", async () => {
    expect(messages.items).toHaveLength(2);
    expect((await admin.post("/messages/search", {})).items).toMatchObject(messages.items);
    for (const [path, answer] of before) expect(await admin.get(path), path).toMatchObject(answer);
  });

  test("its run counts in the statistics", async () => {
    const { items } = await admin.get(`/statistics${run}/cases`);
    expect(items.map(({ status }) => status)).toEqual(["PASSED", "FAILED"]);
  });

  test("its run has coverage, and its failure is a problem", async () => {
    const { runs, caveats } = await admin.post("/coverage", { runId: run.split("/").at(-1) });
    expect([runs, caveats]).toEqual([1, []]);
    expect(await admin.get(`${run}/failures`)).toMatchObject({ failedCases: 1, groups: [{ caseCount: 1 }] });
  });

  test("its password and key still work, and its run can be run again", async () => {
    await new Caller(server.url).post("/auth/sign-in", ACCOUNT);
    const { verdicts } = await key.finished(await key.post(`${run}/rerun`, { cases: "all" }));
    expect(verdicts).toEqual({ sent: "PASSED", missed: "FAILED" });
  });

  test("the API takes all that it took, and gives all that it gave", async () => {
    const document = await admin.get("/openapi.json");
    expect(apiBreaks(oldDocument, document)).toEqual([]);

    delete document.components.schemas.Run.properties.failed;
    expect(apiBreaks(oldDocument, document)).toContain("GET /api/v1/runs/{id} 200.failed is gone");
  });

  test("its command runs a matrix on the new server", async () => {
    const args = ["run", "trade.csv", "--services", "services", "--server", server.url, "--json"];
    const options = { cwd: await copyDemo(scratch()), env: { TARPON_API_KEY: key.token } };
    const { code, stdout } = await finish(released, args, options);
    expect([code, verdictsOf(JSON.parse(stdout))]).toEqual([1, TRADE_VERDICTS]);
  });

  test("its self-hosted runner works for the new server", async () => {
    const { id, token } = await admin.post("/runners", { name: "office" });
    const env = { ...process.env, TARPON_RUNNER_TOKEN: token };
    const runner = spawn(released, ["runner", "--server", server.url], { env, stdio: "ignore" });
    onTestFinished(() => void runner.kill("SIGKILL"));
    const environment = { services: [LOOP], runnerId: id };
    const { verdicts } = await admin.run(CASES, { environment, options: { capture: true } });
    expect(verdicts).toEqual({ sent: "PASSED", missed: "FAILED" });
  });
});
