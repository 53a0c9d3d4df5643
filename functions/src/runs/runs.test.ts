import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { CountingVenue, eventually, LOOP, matrixOf, trade, usePlatform } from "../../../test-support/platform/index.ts";

const platform = usePlatform();
let [user, venue] = [];
beforeAll(async () => {
  [user, venue] = await Promise.all([platform.signUp(), CountingVenue.start()]);
});
afterAll(() => venue.close());

const refusal = (status, text) => ({ status, body: { error: { message: expect.stringContaining(text) } } });
const ASK = "AskForContinue | #description: Is the market open?";
const ASKING = { options: { ignoreAskForContinue: false } };
const paused = (run) => user.until(run, ({ pause, pendingCommand }) => pause && !pendingCommand);
const give = (run, command) => user.post(`/runs/${run.id}/${command}`);
const stateOf = async (run) => (await user.get(`/runs/${run.id}`)).state;
const echo = (text, expected = text) => `send | Headline: ${text}\nreceive | Headline: ${expected}`;
const order = (service, id) => trade(service, id).split("\n")[0];

describe("steering", { timeout: 90_000 }, () => {
  test("a paused run sends one row for each step, and the rest when continued", async () => {
    const rows = ["a", "b", "c", "d"].map((id) => order("client", id)).join("\n");
    const run = await user.start(
      { T1: rows },
      { environment: { services: [venue.client("client", "STEP")] }, paused: true },
    );
    const heldAt = (row) => user.until(run, ({ pause }) => pause?.row === row);
    expect((await heldAt(2)).pause).toEqual({ cause: "requested", row: 2 });
    for (const sent of [["a"], ["a", "b"]]) {
      expect(await give(run, "step")).toMatchObject({ pause: null, pendingCommand: "step" });
      await heldAt(3 + sent.length);
      await eventually(() => expect(venue.ordersOf("STEP")).toEqual(sent));
    }
    await give(run, "continue");
    expect(await user.finished(run)).toMatchObject({ status: "EXECUTED", passed: 1, pause: null });
    expect(venue.ordersOf("STEP")).toEqual(["a", "b", "c", "d"]);
    expect(await user.request("POST", `/runs/${run.id}/pause`)).toMatchObject(refusal(409, "has finished"));
  });

  test("a run under way pauses, cannot step before it has, and can be stopped there", async () => {
    const run = await user.start({ T1: "repeat | #messages_count: 10000\nSleep | #timeout: 20\nnext" });
    await user.until(run, ({ currentCase }) => currentCase);
    expect(await user.request("POST", `/runs/${run.id}/step`)).toMatchObject(refusal(409, "once it has paused"));
    await give(run, "pause");
    await paused(run);
    await give(run, "stop");
    expect((await user.finished(run)).status).toBe("INTERRUPTED");
  });

  test("each question is shown, and waits for an answer of its own", async () => {
    const run = await user.start({ T1: `${ASK}\nAskForContinue | #description: Sure?` }, ASKING);
    expect((await paused(run)).pause).toEqual({ cause: "question", question: "Is the market open?" });
    await give(run, "continue");
    expect((await paused(run)).pause).toEqual({ cause: "question", question: "Sure?" });
    await give(run, "continue");
    expect((await user.finished(run)).passed).toBe(1);
  });
});

describe("with autostart off", { timeout: 90_000 }, () => {
  let [environment] = [];
  beforeAll(async () => {
    environment = await user.environment(
      "held",
      ["A", "B", "C"].map((name) => venue.client(name, `HELD_${name}`)),
    );
  });
  const start = (cases) => user.start(cases, { environment, autostart: false });
  const command = (action, ...services) => user.post(`/environments/${environment.id}/${action}`, { services });

  test("a run names the services that are down, and goes on once they are up", async () => {
    const run = await start({ T1: `${trade("A", "1")}\n${trade("B", "2")}` });
    expect((await paused(run)).pause).toEqual({ cause: "services", services: ["A", "B"] });
    await command("start", "A");
    await user.until(run, ({ pause }) => pause?.services.join() === "B");
    expect(venue.ordersOf("HELD_A")).toEqual([]);
    await command("start", "B");
    expect(await user.finished(run)).toMatchObject({ status: "EXECUTED", passed: 1 });
    expect(venue.from("HELD_C", "A")).toEqual([]);
  });

  test("going on regardless, or with the setting off, fails the rows", async () => {
    const run = await start({ T1: trade("C", "1") });
    await paused(run);
    await give(run, "continue");
    await user.patch("/settings", { holdIfServicesNotStarted: false });
    for (const each of [run, await start({ T1: trade("C", "2") })]) {
      expect((await user.finished(each)).cases).toMatchObject([
        { failure: { reason: expect.stringContaining("not running") } },
      ]);
    }
    await user.patch("/settings", { holdIfServicesNotStarted: true });
  });

  test("a held run can be stopped, and one that starts its service itself is not held", async () => {
    const run = await start({ T1: trade("C", "1") });
    await paused(run);
    await give(run, "stop");
    expect(await user.finished(run)).toMatchObject({ status: "INTERRUPTED", cases: [] });
    expect((await user.finished(await start({ T1: `startService | on: C\n${trade("C", "3")}` }))).passed).toBe(1);
  });
});

describe("side by side", { timeout: 90_000 }, () => {
  let [environment] = [];
  beforeAll(async () => {
    environment = await user.environment(
      "shared",
      ["A", "B"].map((name) => venue.client(name, `SIDE_${name}`)),
    );
  });
  const start = (rows) => user.start({ T1: rows }, { environment, ...ASKING });

  test("a run that shares no service overtakes, one that shares waits, and each has only its own messages", async () => {
    const first = await start(
      `${trade("A", "a1")}\n${ASK}\ncount | on: A | type: ExecutionReport | #messages_count: 1`,
    );
    await paused(first);
    const [second, free] = [await start(trade("A", "a2")), await start(trade("B", "b1"))];
    expect((await user.finished(free)).passed).toBe(1);
    expect([await stateOf(second), venue.ordersOf("SIDE_A")]).toEqual(["QUEUED", ["a1"]]);
    await give(first, "continue");
    for (const [run, service] of [
      [first, "A"],
      [second, "A"],
      [free, "B"],
    ]) {
      expect((await user.finished(run)).passed).toBe(1);
      expect([...new Set((await user.list(`/runs/${run.id}/messages`)).map((each) => each.service))]).toEqual([
        service,
      ]);
    }
  });

  test("a run that computes a service's name goes alone", async () => {
    const first = await start(`${trade("A", "a3")}\n${ASK}`);
    await paused(first);
    const name = "SetStatic | ref: name | #static_type: String | #static_value: A";
    const computed = await start(`${name}\n${order("%{name}", "a4")} | #dictionary: FIX_4_4`);
    expect((await user.run({ T1: echo("elsewhere") })).passed).toBe(1);
    expect(await stateOf(computed)).toBe("QUEUED");
    await give(first, "continue");
    expect((await user.finished(computed)).passed).toBe(1);
  });

  test("the workspace's setting limits them, and counts at once when raised", async () => {
    await user.patch("/settings", { parallelRuns: 1 });
    const first = await start(`${trade("A", "a5")}\n${ASK}`);
    const second = await start(trade("B", "b2"));
    await paused(first);
    // The runner has asked for work since.
    await user.post(`/environments/${environment.id}/services/B/sequence-numbers`, {});
    expect(await stateOf(second)).toBe("QUEUED");
    await user.patch("/settings", { parallelRuns: 4 });
    expect((await user.finished(second)).passed).toBe(1);
    await give(first, "stop");
  });
});

describe("asking for runs", { timeout: 90_000 }, () => {
  const own = { environment: { services: [LOOP] } };
  const upload = (name, cases) => user.upload(name, matrixOf(cases));

  test("a check names the statics that a run can replace, and its last case", async () => {
    const set = (value) => `SetStatic | ref: firm | #static_type: String | #static_value: ${value}`;
    const matrix = await upload("statics.csv", { T1: set("first"), T2: set("second") });
    expect(await user.post("/checks", { ...own, matrix })).toMatchObject({
      statics: [{ name: "firm", value: "first" }],
      lastCase: 2,
    });
  });

  test("several share options and tags, and are queued all or none", async () => {
    const cases = {
      skipped: echo("a", "b"),
      T2: `SetStatic | ref: s | #static_type: String | #static_value: old\n${echo("%{s}", "new")}`,
    };
    const request = {
      ...own,
      tags: ["nightly", 'a,"b"', "nightly"],
      options: { range: "2", statics: { s: "new" } },
      idempotencyKey: "batch",
    };
    const batch = async (...more) =>
      user.request("POST", "/runs/batch", {
        ...request,
        matrices: [await upload("a.csv", cases), await upload("b.csv", cases), ...more],
      });
    expect(await batch(await upload("bad.csv", { T1: "sned", T2: "sned" }))).toMatchObject(refusal(422, "bad.csv"));
    expect(await user.list("/runs?tag=nightly")).toEqual([]);

    const { runs } = (await batch()).body;
    expect((await batch()).body.runs).toEqual(runs);
    for (const run of runs) {
      expect(await user.finished(run)).toMatchObject({
        verdicts: { T2: "PASSED" },
        plannedCases: 1,
        tags: ["nightly", 'a,"b"'],
        startedBy: user.email,
      });
    }
    expect((await user.list('/runs?tag=a,"b"&state=FINISHED')).map(({ matrix }) => matrix.name)).toEqual([
      "b.csv",
      "a.csv",
    ]);
  });

  test("a key that comes again with another matrix is refused, and does not lend it the first one's pass", async () => {
    expect((await user.run({ T1: echo("a") }, { idempotencyKey: "build 1" })).passed).toBe(1);
    const other = { ...own, matrix: await upload("matrix.csv", { T1: echo("a", "b") }), idempotencyKey: "build 1" };
    expect(await user.request("POST", "/runs", other)).toMatchObject(refusal(409, "with other files or options"));
  });

  test("a rerun takes the failed cases and those never reached, from the version that ran", async () => {
    const cases = { T1: echo("a"), T2: echo("a", "b"), T3: echo("c"), T4: echo("d") };
    const { id } = await user.post("/matrices", await upload("again.csv", cases));
    const first = await user.finished(
      await user.post("/runs", { ...own, matrix: { id }, tags: ["t"], options: { bail: true, range: "1-3" } }),
    );
    expect(first.verdicts).toEqual({ T1: "PASSED", T2: "FAILED" });
    await user.post("/matrices", await upload("again.csv", { ...cases, T2: echo("b") }));

    const again = await user.post(`/runs/${first.id}/rerun`, { idempotencyKey: "again" });
    expect(again).toMatchObject({
      rerunOf: first.id,
      tags: ["t"],
      matrix: { version: 1 },
      options: { range: "2-3" },
      plannedCases: 2,
    });
    expect((await user.finished(again)).verdicts).toEqual({ T2: "FAILED" });
    expect((await user.post(`/runs/${first.id}/rerun`, { idempotencyKey: "again" })).id).toBe(again.id);

    const passed = await user.run({ T1: echo("a") });
    expect(await user.request("POST", `/runs/${passed.id}/rerun`, {})).toMatchObject(refusal(409, "No case"));
    expect((await user.finished(await user.post(`/runs/${passed.id}/rerun`, { cases: "all" }))).passed).toBe(1);
  });
});
