import { spawn } from "node:child_process";
import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { openStorage } from "@tarpon/shared/storage";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { useScratch } from "../../../e2e/testing/processes.ts";
import {
  type Caller,
  CountingVenue,
  eventually,
  LOOP,
  trade,
  usePlatform,
} from "../../../test-support/platform/index.ts";
import { describeFlightRecorder } from "../flight/testing/flight-tests.ts";
import { describePlugins } from "../plugins/testing/plugin-tests.ts";

const platform = usePlatform({ idleMillis: 1000 });
const scratch = useScratch();
let venue: CountingVenue;
beforeAll(async () => {
  venue = await CountingVenue.start();
});
afterAll(() => venue.close());

const refusal = (status, text) => ({ status, body: { error: { message: expect.stringContaining(text) } } });
const ONE_CASE = { T1: "send | Headline: a" };
const becomes = (user, id, status) =>
  eventually(async () => expect((await user.get(`/runners/${id}`)).status).toBe(status));

describe("a hosted runner", { timeout: 90_000 }, () => {
  test("stays for a started service, stops when idle, and its successor goes on with the same session", async () => {
    const user = await platform.signUp();
    const environment = await user.environment("uat", [venue.client("client", "IDLE")]);
    const [{ id, status }] = await user.list("/runners");
    expect(status).toBe("offline");
    await user.post(`/environments/${environment.id}/start?wait=0`, {});
    await user.run({ T1: trade("client", "a") }, { environment });
    await new Promise((wake) => setTimeout(wake, 1500));
    expect(venue.from("IDLE", "5")).toEqual([]);

    await user.post(`/environments/${environment.id}/stop`, {});
    await becomes(user, id, "offline");
    await user.patch("/settings", { runnerLogLevel: "WARN" });
    expect((await user.run({ T1: trade("client", "b") }, { environment })).passed).toBe(1);
    await becomes(user, id, "offline");
    await eventually(async () => expect((await platform.runnerOf(user)).process).toBeUndefined());
    expect(venue.heard.map(({ type, number }) => `${type}:${number}`)).toEqual([
      "A:1",
      "D:2",
      "5:3",
      "A:4",
      "D:5",
      "5:6",
    ]);
    expect(await user.get(`/environments/${environment.id}/services/client`)).toMatchObject({ status: "DISPOSED" });
    const log = (await user.list(`/runners/${id}/log`)).map(({ message }) => message).join("\n");
    expect(log).toMatch(/has no work.*\nRun 1 ended: EXECUTED\nRun 1 started/);
    expect(log).not.toContain("Run 2");
  });

  test("lets no service reach the platform's own servers, by any name", async () => {
    const user = await platform.signUp();
    const { standIns, url } = platform.stack;
    const targets = [
      ["localhost", standIns.config.dynamodb.endpoint],
      ["127.0.0.1", standIns.config.s3.endpoint],
      ["0.0.0.0", url],
    ];
    const services = targets.map(([socketConnectHost, endpoint], n) =>
      venue.client(`c${n}`, "GUARD", { socketConnectHost, socketConnectPort: new URL(endpoint).port }),
    );
    const run = await user.run(
      { T1: services.map(({ name }) => trade(name, "x")).join("\n") },
      { environment: { services } },
    );
    const refused = { message: expect.stringContaining("may not connect to the platform's own servers") };
    expect(run).toMatchObject({ status: "RUN_FAILED", problems: [refused, refused, refused] });
  });

  test("that keeps ending at its start fails its runs and commands with the reason, and is tried afresh later", async () => {
    const user = await platform.signUp();
    const environment = await user.environment("uat", [LOOP]);
    const { command } = platform;
    const [bundle] = command.splice(0, 1, "-e", "process.send('the disk is full', () => process.exit(1))", "--");
    onTestFinished(() => void command.splice(0, 3, bundle));
    const reason = { message: 'The runner "hosted" could not be started: the disk is full.' };
    expect(await user.run(ONE_CASE)).toMatchObject({ status: "NOT_STARTED", problems: [reason] });
    expect(platform.errors.splice(0)).toHaveLength(3);
    expect(await user.post(`/environments/${environment.id}/start?wait=20`, {})).toMatchObject({
      state: "FAILED",
      failures: [reason],
    });
    expect(await user.list(`/environments/${environment.id}/services`)).toMatchObject([
      { status: "ERROR", keepUp: false },
    ]);
    expect(await user.list("/runners")).toMatchObject([{ status: "offline", fault: "the disk is full" }]);
    expect(platform.errors.splice(0)).toHaveLength(3);
    command.splice(0, 3, bundle);
    expect((await user.run(ONE_CASE)).passed).toBe(1);
  });

  test("that hangs at its start is replaced, and after the third its runs end", async () => {
    const user = await platform.signUp();
    const [bundle] = platform.command.splice(0, 1, "-e", "setInterval(() => {}, 1000)", "--");
    onTestFinished(() => void platform.command.splice(0, 3, bundle));
    const run = await user.start(ONE_CASE);
    const hung = new Set();
    while (hung.size < 3) {
      const { process } = await platform.runnerOf(user);
      expect(await user.list("/runners")).toMatchObject([{ status: "starting" }]);
      hung.add(process);
      await platform.query`update runners set starting_since = now() - interval '6 minutes' where id = ${run.runner.id}`;
      if (hung.size < 3)
        await eventually(async () =>
          expect([undefined, process]).not.toContain((await platform.runnerOf(user)).process),
        );
    }
    expect(await user.finished(run)).toMatchObject({
      status: "NOT_STARTED",
      problems: [{ message: expect.stringContaining("did not report") }],
    });
    await eventually(async () => expect((await platform.runnerOf(user)).process).toBeUndefined());
  });
});

describe("a self-hosted runner", { timeout: 90_000 }, () => {
  let user: Caller;
  beforeAll(async () => {
    user = await platform.signUp();
  });

  function begin(token, ...flags) {
    const args = [...platform.command, "runner", "--server", user.origin, ...flags];
    const child = spawn(process.execPath, args, { env: { PATH: process.env.PATH, TARPON_RUNNER_TOKEN: token } });
    Object.assign(child, { output: "", closed: once(child, "close") });
    for (const stream of [child.stdout, child.stderr]) stream.on("data", (text) => (child.output += text));
    onTestFinished(() => void child.kill("SIGKILL"));
    return child;
  }

  async function assigned(name, services) {
    const [runner, environment] = [await user.post("/runners", { name }), await user.environment(name, services)];
    await user.patch(`/environments/${environment.id}`, { runnerId: runner.id });
    return { runner, environment, path: `/environments/${environment.id}` };
  }

  test("takes its environment's runs, with the scripts and files that its operator allows", async () => {
    const { runner, environment, path } = await assigned("office", [venue.client("client", "OFFICE")]);
    expect(JSON.stringify([await user.list("/runners"), await platform.query`select * from runners`])).not.toContain(
      runner.token,
    );
    expect(await user.request("POST", `${path}/start`, {})).toMatchObject(refusal(409, '"office" is not online'));
    const script =
      "RunScript | ref: out | PathArgs: env | #timeout: 20000\nSaveContent | FileAlias: notes | Content: ${out}";
    const waiting = await user.start({ T1: trade("client", "a"), T2: script }, { environment });

    const notes = join(scratch(), "notes.txt");
    const child = begin(runner.token, "--allow-scripts", "--data-file", `notes=${notes}`);
    expect(await user.finished(waiting)).toMatchObject({
      passed: 2,
      runner: { name: "office" },
      messages: { complete: true },
    });
    expect(readFileSync(notes, "utf8")).toContain("PATH=");
    expect(readFileSync(notes, "utf8")).not.toContain(runner.token);
    const stored = "countStored | on: client | type: ExecutionReport | #messages_count: 1 | #timeout: 20000";
    expect((await user.run({ T1: stored }, { environment })).passed).toBe(1);
    expect((await user.get(`/runs/${waiting.id}/reports/json`)).gaps).toEqual([]);
    expect((await platform.runnerOf(user)).process).toBeUndefined();
    expect(await user.request("PATCH", path, { runnerId: null })).toMatchObject(refusal(409, 'Stop "client"'));

    child.kill("SIGINT");
    expect(await child.closed).toEqual([0, null]);
    expect(child.output).toMatch(/"office" is connected[\s\S]*Run 1 ended: EXECUTED/);
    expect(await user.request("DELETE", `/runners/${runner.id}`)).toMatchObject(refusal(409, "uses the runner"));
    await user.patch(path, { runnerId: null });
    await user.delete(`/runners/${runner.id}`);
    expect((await user.run({ T1: trade("client", "b") }, { environment })).runner.name).toBe("hosted");
    expect(venue.from("OFFICE", "D").map(({ number }) => number)).toEqual([2, 5]);
  });

  test("comes back after it was given up, yields to a second process, and ends with its runs when revoked", async () => {
    const { runner, environment, path } = await assigned("lab", [venue.client("client", "LAB")]);
    const first = begin(runner.token);
    await becomes(user, runner.id, "online");
    expect((await user.run({ T1: "RunScript | PathArgs: true" }, { environment })).failed).toBe(1);
    await user.post(`${path}/start?wait=20`, {});
    first.kill("SIGSTOP");
    await eventually(async () => {
      await platform.query`update runners set last_seen_at = now() - interval '2 minutes' where id = ${runner.id}`;
      expect(await user.get(`${path}/services/client`)).toMatchObject({
        status: "ERROR",
        statusMessage: expect.stringContaining("silent"),
      });
    });
    first.kill("SIGCONT");
    const ring = () =>
      platform.stack.platform.storage.doorbell.ring({ workspaceId: user.workspaceId, runnerId: runner.id });
    await ring();
    await eventually(() => expect(venue.from("LAB", "A")).toHaveLength(2));

    const second = begin(runner.token);
    // Either process may hear a ring. Without one, the first would find out within 10 s.
    const ringing = setInterval(ring, 500);
    await first.closed.finally(() => clearInterval(ringing));
    expect(first.output).toContain("Another process has taken over");
    const run = await user.start(
      { T1: `${trade("client", "a")}\nSleep | #timeout: 600000`, T2: trade("client", "never") },
      { environment },
    );
    const queued = await user.start({ T1: trade("client", "never") }, { environment });
    await eventually(() => expect(venue.ordersOf("LAB")).toEqual(["a"]));
    expect((await user.post(`/runners/${runner.id}/revoke`)).status).toBe("revoked");
    expect((await second.closed)[0]).toBeGreaterThan(0);
    expect(second.output).toContain("token is unknown");
    expect((await user.finished(run)).status).toBe("INTERRUPTED");
    expect(await user.finished(queued)).toMatchObject({
      status: "NOT_STARTED",
      problems: [{ message: 'The runner "lab" was revoked.' }],
    });
    await expect(user.start({ T1: trade("client", "never") }, { environment })).rejects.toThrow("was revoked");
    expect(venue.ordersOf("LAB")).toEqual(["a"]);
  });

  test("reaches only its own work and its workspace's data, until its token is replaced", async () => {
    const { runner } = await assigned("narrow", []);
    const [caller, processId] = [platform.caller(runner.token), randomUUID()];
    const { storage: config } = await caller.post("/runner/session", { processId, version: "1" });
    const { standIns, platform: whole } = platform.stack;
    for (const store of ["s3", "dynamodb"])
      expect(JSON.stringify(config)).not.toContain(standIns.config[store].credentials.accessKeyId);
    for (const store of ["s3", "dynamodb", "sqs"]) config[store].endpoint = user.origin + config[store].endpoint;
    const storage = openStorage(config);
    onTestFinished(storage.close);

    const stranger = randomUUID();
    const state = (workspaceId) => ({ workspaceId, scope: "s", service: "a", key: "k" });
    for (const workspaceId of [user.workspaceId, stranger]) {
      await whole.storage.objects.put(`${workspaceId}/files/x`, Buffer.from("x"));
      await whole.storage.serviceState.write(state(workspaceId), "x", 1);
    }
    const reads = (workspaceId) => [
      storage.objects.get(`${workspaceId}/files/x`),
      storage.serviceState.read(state(workspaceId)),
    ];
    const statuses = async (work) =>
      (await Promise.allSettled(work)).map(({ reason }) => reason?.$metadata.httpStatusCode ?? 200);
    expect(await statuses(reads(user.workspaceId))).toEqual([200, 200]);
    const writes = [
      storage.objects.put(`${stranger}/files/x`, Buffer.from("y")),
      storage.serviceState.write(state(stranger), "y", 2),
    ];
    expect(await statuses([...writes, ...reads(stranger)])).toEqual([403, 403, 403, 403]);

    const { id: scope } = await user.environment("not narrow", [LOOP]);
    const states = [{ scope, service: "loop", status: "ERROR", message: "planted" }];
    const report = { processId, number: 1, states, runnerLog: [{ at: 1, level: "INFO", message: "once\0" }] };
    for (const _ of [1, 2]) await caller.post("/runner/reports", report);
    expect(await user.get(`/environments/${scope}/services/loop`)).toMatchObject({ status: "CREATED" });
    expect(await user.list(`/runners/${runner.id}/log`)).toMatchObject([{ message: "once\uFFFD" }]);

    await user.post(`/runners/${runner.id}/token`);
    expect(await statuses(reads(user.workspaceId))).toEqual([403, 403]);
    expect((await caller.request("POST", "/runner/leave", { processId })).status).toBe(401);
  });
});

describePlugins(platform);

describeFlightRecorder(platform);
