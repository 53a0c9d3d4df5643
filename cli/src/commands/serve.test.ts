import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { copyDemo, TRADE_VERDICTS, verdictsOf } from "../../../e2e/testing/demo.ts";
import { describeLibraryOnPlatform } from "../../../e2e/testing/library-on-platform.ts";
import { builtTarpon, finish, useScratch } from "../../../e2e/testing/processes.ts";
import { report, scriptedVenue } from "../../../runners/src/engine/diagnosis/testing/venue.ts";
import { has } from "../../../test-support/needs.ts";
import { Caller, eventually, LOOP, matrixOf, seedDataFolder } from "../../../test-support/platform/index.ts";
import { freePort } from "../../../test-support/ports.ts";

const scratch = useScratch();
const STUCK = { T1: "send | Headline: a", T2: "Sleep | #timeout: 600000" };
const isStuck = (run) => run.currentCase?.id === "T2";

/** Those of a process group that still run. One that has ended may stay listed until it is reaped. */
function livingIn(group) {
  return readdirSync("/proc").filter((pid) => {
    try {
      const [state, , itsGroup] = readFileSync(`/proc/${pid}/stat`, "utf8").split(") ").at(-1).split(" ");
      return Number(itsGroup) === group && state !== "Z";
    } catch {
      return false;
    }
  });
}

// One server after another on one data folder, as a user has them: the tests follow on from each other.
describe.runIf(has("/proc", existsSync("/proc/self/stat")))("tarpon serve", { timeout: 120_000 }, () => {
  const children = [];
  let [dataDir, port, server, user, demo, firstRun] = [];

  function begin(args, env = {}) {
    const child = spawn(builtTarpon, args, { detached: true, env: { PATH: process.env.PATH, ...env } });
    children.push(Object.assign(child, { out: "", err: "", closed: once(child, "close") }));
    child.stdout.on("data", (text) => (child.out += text));
    child.stderr.on("data", (text) => (child.err += text));
    return child;
  }
  async function serve() {
    server = begin(["serve", "--port", port, "--data-dir", dataDir, "--json"]);
    await eventually(() => expect(server.out, server.err).toContain("\n"));
    return JSON.parse(server.out);
  }
  const remote = (args, key = user.token) =>
    finish(builtTarpon, [...args, "--server", user.origin], { cwd: demo, env: { TARPON_API_KEY: key } });
  const inDemo = (name) => readFileSync(join(demo, name), "utf8");

  beforeAll(async () => {
    [dataDir, port, demo] = [await seedDataFolder(scratch()), `${await freePort()}`, await copyDemo(scratch())];
    const { url, apiKey } = await serve();
    user = new Caller(url, apiKey);
  });
  afterAll(() => {
    for (const { pid } of children) if (livingIn(pid).length > 0) process.kill(-pid, "SIGKILL");
  });

  test("a taken port, a folder in use and an absent database are each named", async () => {
    const unused = join(scratch(), "unused");
    const DATABASE_URL = `postgres://ada:hunter2@127.0.0.1:${await freePort()}/tarpon`;
    const answers = await Promise.all([
      finish(builtTarpon, ["serve", "--port", port, "--data-dir", unused]),
      finish(builtTarpon, ["serve", "--port", "0", "--data-dir", dataDir]),
      finish(builtTarpon, ["serve", "--port", "0", "--data-dir", scratch()], { env: { DATABASE_URL } }),
    ]);
    expect(answers).toMatchObject([
      { code: 3, stderr: expect.stringContaining(`Port ${port} is in use`) },
      { code: 3, stderr: expect.stringContaining(`${dataDir} is in use by another Tarpon server`) },
      { code: 3, stderr: expect.stringContaining("Cannot use the database that DATABASE_URL names") },
    ]);
    expect(answers[2].stderr).not.toContain("hunter2");
    expect(existsSync(unused)).toBe(false);
  });

  test("run --server shows the difference of a failure, and saves the reports", async () => {
    const { code, stdout } = await remote(["run", "trade.csv", "--services", "services", "--out", "out", "--capture"]);
    expect(stdout).toMatch(/FAIL {2}wrong-price[\s\S]*LastPx +10\.10 +10\.25/);
    expect(code).toBe(1);
    expect(verdictsOf(JSON.parse(inDemo("out/report.json")))).toEqual(TRADE_VERDICTS);
    expect(readdirSync(join(demo, "out"))).toEqual(["junit.xml", "report.html", "report.json", "traffic.pcap"]);
    expect(inDemo("out/traffic.pcap")).toContain("55=DUNE");
    firstRun = /^Run (\S+)$/m.exec(stdout)[1];
  });

  test("run --server names what is wrong, and leaves no earlier report standing", async () => {
    writeFileSync(join(demo, "bad.csv"), matrixOf({ T1: "sned" }));
    const answers = await Promise.all([
      remote(["run", "bad.csv", "--services", "services", "--out", "out"]),
      remote(["run", "trade.csv", "--environment", "defualt"]),
      remote(["show", firstRun], "tarpon_wrong"),
    ]);
    expect(answers).toMatchObject([
      { code: 2, stdout: expect.stringContaining("bad.csv, row 3, column #action") },
      { code: 2, stderr: expect.stringContaining('Did you mean "default"?') },
      { code: 3, stderr: expect.stringContaining("The API key is unknown") },
    ]);
    expect(JSON.parse(inDemo("out/report.json")).status).toBe("INIT_FAILED");
    expect(readdirSync(join(demo, "out"))).not.toContain("traffic.pcap");
  });

  test("Ctrl-C of run --server stops the run on the platform", async () => {
    await user.environment("uat", [LOOP]);
    writeFileSync(join(demo, "stuck.csv"), matrixOf(STUCK));
    const args = ["run", join(demo, "stuck.csv"), "--environment", "uat", "--out", scratch(), "--server", user.origin];
    const client = begin(args, { TARPON_API_KEY: user.token });
    await eventually(() => expect(client.out).toContain("pass  T1"));
    client.kill("SIGINT");
    expect(await client.closed).toEqual([3, null]);
    expect((await user.list("/runs"))[0]).toMatchObject({ status: "INTERRUPTED", stopRequested: true, passed: 1 });
  });

  test("run --server and show tell of a message that came after its case was printed", async () => {
    const venue = await scriptedVenue(() => []);
    await user.environment("slow", [venue.service]);
    const awaits = (millis) => `receive | on: client | type: ExecutionReport | ClOrdID: A1 | #timeout: ${millis}`;
    writeFileSync(join(demo, "slow.csv"), matrixOf({ T1: awaits(1), T2: awaits(60_000) }));
    const args = ["run", join(demo, "slow.csv"), "--environment", "slow", "--out", scratch(), "--server", user.origin];
    const client = begin(args, { TARPON_API_KEY: user.token });
    await eventually(() => expect(client.out).toContain("Likely cause: No ExecutionReport with ClOrdID A1 came"));
    venue.send(report("A1"));
    expect(await client.closed).toEqual([1, null]);
    expect(client.out).toMatch(/^late {2}T1: A matching ExecutionReport came/m);
    const { stdout } = await remote(["show", /^Run (\S+)$/m.exec(client.out)[1]]);
    expect(stdout).toMatch(/Likely cause: A matching ExecutionReport came .* after the timeout of 1 ms/);
  });

  describeLibraryOnPlatform(() => user);

  test("SIGKILL of the server alone leaves no process; a restart ends the run and takes up the queue", async () => {
    const run = await user.until(await user.start(STUCK), isStuck);
    const queued = await user.start({ T1: "send | Headline: b" });
    expect(livingIn(server.pid).length).toBeGreaterThan(1);
    server.kill("SIGKILL");
    await eventually(() => expect(livingIn(server.pid)).toEqual([]));
    expect(await remote(["show", run.id])).toMatchObject({ code: 3, stderr: expect.stringContaining("Cannot reach") });

    expect(await serve()).toEqual({ url: user.origin });
    expect(await user.finished(run)).toMatchObject({ status: "INTERRUPTED", verdicts: { T1: "PASSED" } });
    expect(await user.finished(queued)).toMatchObject({ status: "EXECUTED", passed: 1 });
    const shown = await remote(["show", firstRun, "--json", "--out", "again"]);
    expect([shown.code, verdictsOf(JSON.parse(shown.stdout))]).toEqual([1, TRADE_VERDICTS]);
    expect(verdictsOf(JSON.parse(inDemo("again/report.json")))).toEqual(TRADE_VERDICTS);
  });

  test("Ctrl-C records the run in hand, with its whole report, and leaves no process", async () => {
    const run = await user.until(await user.start(STUCK), isStuck);
    process.kill(-server.pid, "SIGINT");
    expect(await server.closed).toEqual([0, null]);
    expect([livingIn(server.pid), server.err]).toEqual([[], ""]);

    await serve();
    const ended = await user.finished(run);
    expect(ended).toMatchObject({ status: "INTERRUPTED", passed: 1, messages: { stored: 2, complete: true } });
    expect(ended.problems.at(-1).message).toBe("The runner was shut down during the run.");
    expect((await user.get(`/runs/${run.id}/reports/json`)).gaps).toEqual([]);
  });
});
