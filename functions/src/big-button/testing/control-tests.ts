import { expect, test } from "vitest";
import { trade } from "../../../../test-support/platform/index.ts";
import { workOnJobs } from "../../jobs/index.ts";
import { executors, GATE, PASS, refusal, trades } from "./stage.ts";

const TWO_SCRIPTS = `${executors("one")}
  Service List fix | start_mode: LIST\nService client
  Script List smoke | services: fix\nScript first\nScript second`;

export function controlTests(stage) {
  const gated = (firm) => ({
    scripts: { first: { ...trades("a"), gate: GATE }, second: trades("b") },
    services: [stage.venue.client("client", firm)],
  });
  const tell = ({ id }, action) => stage.user.post(`/big-buttons/${id}/${action}`);

  test("a pause takes hold between scripts, and keeps the connections", async () => {
    const { user, venue } = stage;
    const started = await stage.start(TWO_SCRIPTS, gated("PAUSED"));
    const gate = await stage.atGate(started, "first");
    const live = await stage.when(started, ({ byName }) => byName.first.passed === 1);
    expect(live.executors).toMatchObject([
      { state: "EXECUTING", list: "smoke", script: { runId: gate.runId }, message: expect.stringContaining("paused") },
    ]);
    expect(await user.request("DELETE", `/environments/${live.executors[0].environmentId}`)).toMatchObject(
      refusal(409, "belongs to a Big Button"),
    );
    expect(await user.request("GET", `/big-buttons/${started.id}/junit.xml`)).toMatchObject(refusal(409, "finished"));
    expect((await tell(started, "pause")).state).toBe("PAUSED");
    await gate.open();
    await stage.when(started, ({ executors }) => executors[0].state === "PAUSED");
    await stage.sweep();
    const paused = await stage.when(started, () => true);
    expect(paused).toMatchObject({ progress: 50, outcome: null, byName: { second: { state: "WAITING" } } });

    await tell(started, "resume");
    expect((await stage.finished(started)).outcome).toBe("PASSED");
    expect([venue.from("PAUSED", "A").length, venue.ordersOf("PAUSED")]).toEqual([1, ["a", "b"]]);
    expect(await user.request("POST", `/big-buttons/${started.id}/pause`)).toMatchObject(refusal(409, "finished"));
    expect(await tell(started, "interrupt")).toMatchObject({ outcome: "PASSED", interrupted: false });
  });

  test("a pause that nobody ends does not hold the runners for ever", async () => {
    await stage.user.post("/runners", { name: "absent" });
    const started = await stage.start(`${executors("absent")}\nScript List all\nScript s`, { scripts: { s: PASS } });
    await tell(started, "pause");
    await stage.platform.query`update big_buttons set paused_at = paused_at - interval '1 week'`;
    await stage.sweep();
    expect(await stage.finished(started)).toMatchObject({ outcome: "FAILED", error: expect.stringContaining("hours") });
  });

  test("an interruption stops the script, logs out, and is no pass; a rerun takes up the rest", async () => {
    const { user, venue } = stage;
    const started = await stage.start(TWO_SCRIPTS, gated("CUT"));
    await stage.atGate(started, "first");
    await tell(started, "interrupt");
    const done = await stage.finished(started);
    expect(done).toMatchObject({ outcome: "FAILED", interrupted: true });
    expect(done.statuses).toEqual({ first: "INTERRUPTED", second: null });
    expect(venue.from("CUT", "5")).toHaveLength(1);
    expect(await stage.news("big_button.finished", done)).toMatchObject([{ status: "Error", verdict: "FAILED" }]);

    const again = await user.post(`/big-buttons/${done.id}/rerun`, { cases: "failed" });
    await (await stage.atGate(again, "first")).open();
    expect(await stage.finished(again)).toMatchObject({ outcome: "PASSED", passed: 2 });
    expect(venue.ordersOf("CUT")).toEqual(["a", "b"]);
  });

  test("one that wants a busy runner queues, one that does not goes ahead, and a key starts one only", async () => {
    const { user } = stage;
    const on = (executor, script) => [`${executors(executor)}\nScript List all\nScript s`, { scripts: { s: script } }];
    const first = await stage.start(...on("one", { T1: GATE }));
    const gate = await stage.atGate(first, "s");
    const request = { idempotencyKey: "job 7" };
    const libraries = [await stage.save(...on("one", PASS), { temporary: true }), await stage.save(...on("one", PASS))];
    const [second, repeat] = await Promise.all(libraries.map((library) => stage.press(library, request)));
    expect([second.state, repeat.id]).toEqual(["QUEUED", second.id]);
    expect((await user.get(`/big-buttons/${second.id}`)).waitingFor).toContain(`Big Button ${first.number}`);
    const other = await stage.save(...on("one", { T1: trade("client", "x") }));
    expect(await user.request("POST", "/big-buttons", { libraryId: other.id, ...request })).toMatchObject(
      refusal(409, "other files"),
    );
    expect((await stage.run(...on("two", PASS))).outcome).toBe("PASSED");

    await user.post(`/runs/${gate.runId}/stop`);
    const [stopped, waited] = [await stage.finished(first), await stage.finished(second)];
    expect([stopped.statuses.s, stopped.outcome, waited.outcome]).toEqual(["INTERRUPTED", "FAILED", "PASSED"]);
    expect(waited.startedAt >= stopped.finishedAt).toBe(true);
  });

  test("a cleanup comes first, for an administrator only", async () => {
    const { user, platform } = stage;
    const library = await stage.save(`${executors("one")}\nScript List all\nScript s`, { scripts: { s: PASS } });
    const [earlier] = await user.list("/runs");
    const request = { libraryId: library.id, cleanup: ["reports"] };
    const tester = await user.withKey("tester");
    expect(await tester.request("POST", "/big-buttons", request)).toMatchObject(refusal(403, "admin"));

    const started = await user.post("/big-buttons", request);
    await stage.sweep();
    expect(await user.get(`/big-buttons/${started.id}`)).toMatchObject({
      state: "PREPARING",
      waitingFor: expect.stringContaining("cleaned up"),
      executors: [{ state: "INACTIVE" }],
    });
    await workOnJobs(platform.stack.platform);
    const { runId } = (await stage.finished(started)).byName.s;
    const isRemoved = async (id) => (await user.get(`/runs/${id}`)).reportRemovedAt !== null;
    expect([await isRemoved(earlier.id), await isRemoved(runId)]).toEqual([true, false]);
  });
}
