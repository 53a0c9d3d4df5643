import { spawn } from "node:child_process";
import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { expect, onTestFinished, test } from "vitest";
import { eventually, trade } from "../../../../test-support/platform/index.ts";
import { saveLibrary } from "../../../../test-support/platform/libraries.ts";
import { executors, GATE, PASS, refusal, trades } from "./stage.ts";

export function runnerTests(stage) {
  const { platform } = stage;
  const temporaryRunners = () => platform.query`select id, name from runners where is_temporary order by name`;
  const outwait = () => platform.query`update big_button_executors set troubled_since = now() - interval '1 hour'`;

  test("when one of three is killed mid-library, every script is accounted for exactly once", async () => {
    const { user, venue } = stage;
    stage.keepSweeping();
    const lists = ["p", "q", "r", "s", "t"];
    const names = lists.flatMap((list) => [1, 2, 3].map((number) => list + number));
    const gates = ["p2", "q2", "r2"];
    const rows = lists.map(
      (list) => `Script List ${list} | services: ${list}\nScript ${list}1\nScript ${list}2\nScript ${list}3
        Service List ${list} | start_mode: LIST\nService ${list}`,
    );
    const casesOf = (name) => (gates.includes(name) ? { T1: trade("client", name), T2: GATE } : trades(name));
    const started = await stage.start(`${executors("one", "two", "three")}\n${rows.join("\n")}`, {
      scripts: Object.fromEntries(names.map((name) => [name, casesOf(name)])),
      services: lists.map((list) => ({ ...venue.client("client", `KILL_${list}`), file: list })),
    });
    const [p2, q2, r2] = await Promise.all(gates.map((name) => stage.atGate(started, name)));
    expect(new Set([p2, q2, r2].map(({ executor }) => executor)).size).toBe(3);
    const { runner } = await user.until({ id: q2.runId }, ({ passed }) => passed === 1);

    // It must not come back, so that the others have to take over.
    const { launcher } = platform.stack.platform;
    platform.stack.platform.launcher = {
      ensureRunning: async (address, issue) => {
        if (address.runnerId !== runner.id) await launcher.ensureRunning(address, issue);
      },
    };
    onTestFinished(() => void Object.assign(platform.stack.platform, { launcher }));
    platform.stack.launcher.processOf(runner.id).kill("SIGKILL");
    await Promise.all([p2.open(), r2.open()]);

    const done = await stage.finished(started);
    expect(done.statuses).toEqual({
      ...Object.fromEntries(names.map((name) => [name, "EXECUTED"])),
      q2: "CONNECTION_FAILED",
    });
    expect(lists.flatMap((list) => venue.ordersOf(`KILL_${list}`))).toEqual(names);
    const runs = await user.list(`/runs?bigButtonId=${done.id}`);
    expect(runs.map(({ matrix }) => matrix.name).sort()).toEqual(names.map((name) => `${name}.csv`));
    expect(done.byName.q3.executor).not.toBe(q2.executor);
    expect(done.byName.q2).toMatchObject({ passed: 1, failed: 0, outcome: "FAILED" });
    expect(done).toMatchObject({ outcome: "FAILED", scripts: { total: 15, ended: 15, passed: 14, failed: 1 } });
    expect(done.warnings).toEqual([`The executor "${q2.executor}" lost its runner.`]);
    expect(await stage.news("big_button.finished", done)).toHaveLength(1);
    expect(platform.errors.splice(0)).toEqual(["keeping a runner: it ended with SIGKILL"]);
  });

  test("a pinned list waits for a self-hosted runner, aloud, and not for ever", async () => {
    const { user, venue } = stage;
    const { token } = await user.post("/runners", { name: "office" });
    const rows = `${executors("office", "hosted")}
      Service List fix | start_mode: LIST\nService client
      Script List pinned | executor: office | services: fix\nScript a\nScript b\nScript c\nScript d
      Script List shared\nScript e`;
    const started = await stage.start(rows, {
      scripts: { a: { T1: GATE }, b: trades("b"), c: { T1: GATE }, d: trades("d"), e: PASS },
      services: [venue.client("client", "OFFICE")],
    });
    const waiting = await stage.when(started, ({ byName }) => byName.e.status);
    expect(waiting.executors[0]).toMatchObject({ state: "CONNECTING", message: expect.stringContaining("online") });

    for (const gate of ["a", "c"]) {
      const env = { TARPON_RUNNER_TOKEN: token, AWS_EC2_METADATA_DISABLED: "true" };
      const args = [...platform.command, "runner", "--server", platform.stack.url];
      const child = spawn(process.execPath, args, { env, stdio: "ignore" });
      onTestFinished(() => void child.kill("SIGKILL"));
      await stage.atGate(started, gate);
      child.kill("SIGTERM");
      await once(child, "exit");
    }
    await outwait();
    await stage.sweep();
    const done = await stage.finished(started);
    const LOST = "CONNECTION_FAILED";
    expect(done.statuses).toEqual({ a: LOST, b: "EXECUTED", c: LOST, d: LOST, e: "EXECUTED" });
    expect(done.byName.d).toMatchObject({ runId: null, cause: expect.stringContaining("offline for 120 s") });
    expect(done.executors.map(({ state }) => state)).toEqual(["ERROR", "FINISHED"]);
    expect(venue.ordersOf("OFFICE")).toEqual(["b"]);
  });

  test.each([
    ["falls silent", ({ id }) => platform.query`update runners set last_seen_at = '2001-01-01' where id = ${id}`],
    ["is revoked", ({ id }) => stage.user.post(`/runners/${id}/revoke`)],
  ])("a script that was only queued moves to another when its runner %s", async (how, lose) => {
    const { user } = stage;
    const name = how.replace(" ", "-");
    const runner = await user.post("/runners", { name });
    await platform.caller(runner.token).post("/runner/session", { processId: randomUUID(), version: "1" });
    const started = await stage.start(`${executors(name, "hosted")}\nScript List all\nScript s`, {
      scripts: { s: PASS },
    });
    await stage.when(started, ({ byName }) => byName.s.executor === name);
    await lose(runner);
    await stage.sweep();
    const done = await stage.finished(started);
    expect(done).toMatchObject({ outcome: "PASSED", byName: { s: { executor: "hosted" } } });
    expect(await user.list(`/runs?bigButtonId=${done.id}`)).toMatchObject([{ status: "EXECUTED" }]);
  });

  test("a hosted runner that cannot be started fails its executor", async () => {
    const { launcher } = platform.stack.platform;
    platform.stack.platform.launcher = { ensureRunning: () => Promise.reject(new Error("No capacity")) };
    onTestFinished(() => void Object.assign(platform.stack.platform, { launcher }));
    const user = await platform.signUp();
    const library = await saveLibrary(user, `${executors("new")}\nScript List all\nScript s`, { scripts: { s: PASS } });
    const { id } = await user.post("/big-buttons", { libraryId: library.id });
    for (let sweeps = 0; sweeps < 3; sweeps++) await stage.sweep();
    expect(await user.get(`/big-buttons/${id}`)).toMatchObject({
      outcome: "FAILED",
      error: expect.stringContaining("could not be started: No capacity"),
    });
    expect(new Set(platform.errors.splice(0))).toEqual(new Set(["starting a runner: No capacity"]));
  });

  test("added hosted runners keep within their quota, are never the default, and go when idle", async () => {
    const { user } = stage;
    await platform.query`update workspaces set quotas = '{"temporaryRunners": 1}'`;
    const before = await temporaryRunners();
    const gated = `${executors("x", "y")}\nScript List all\nScript s`;
    const first = await stage.start(gated, { scripts: { s: { T1: GATE } } });
    const gate = await stage.atGate(first, "s");
    const second = await stage.start(`${executors("z")}\nScript List all\nScript s`, { scripts: { s: PASS } });
    expect((await user.get(`/big-buttons/${second.id}`)).waitingFor).toContain("1 of the 1 hosted runners");
    const hosted = (await user.list("/runners")).filter(({ kind }) => kind === "hosted");
    expect(hosted).toMatchObject([{ name: "hosted" }]);
    const [{ id: home }] = await user.list("/environments").then((all) => all.filter(({ name }) => name === "default"));
    const { runner } = await user.get(`/runs/${gate.runId}`);
    expect(await user.request("PATCH", `/environments/${home}`, { runnerId: runner.id })).toMatchObject(
      refusal(409, "for Big Buttons only"),
    );
    await gate.open();
    expect((await stage.finished(first)).executors[1]).toMatchObject({ state: "ERROR", runner: null });
    expect((await stage.finished(second)).outcome).toBe("PASSED");
    expect(await temporaryRunners()).toHaveLength(before.length);
    expect((await user.post("/runners", { name: "z" })).kind).toBe("self-hosted");

    for (const { id } of before) platform.stack.launcher.processOf(id)?.send("stop");
    await eventually(async () => {
      await stage.sweep();
      expect(await temporaryRunners()).toEqual([]);
    });
    const address = { workspaceId: user.workspaceId, runnerId: runner.id };
    expect(await platform.stack.platform.storage.doorbell.isInstalled(address)).toBe(false);
  });
}
