import { randomUUID } from "node:crypto";
import { describe, expect, test } from "vitest";
import { eventually, LOOP } from "../../../../test-support/platform/index.ts";

const refusal = (status, text) => ({ status, body: { error: { message: expect.stringContaining(text) } } });
const record = (user, request) => user.post("/flight-recordings", request);
const when = (user, { id }, holds) =>
  eventually(async () => {
    const recording = await user.get(`/flight-recordings/${id}`);
    expect(holds(recording), JSON.stringify({ ...recording, samples: recording.samples.length })).toBeTruthy();
    return recording;
  });
const ended = (user, recording) => when(user, recording, ({ finishedAt }) => finishedAt);

/** For a platform whose hosted runners leave after a second without work. */
export function describeFlightRecorder(platform) {
  describe("the flight recorder", { timeout: 90_000 }, () => {
    test("starts a hosted runner and keeps it, records one run, and keeps the samples of a runner that dies", async () => {
      const user = await platform.signUp();
      const timed = await record(user, { seconds: 600 });
      expect(await user.request("POST", "/flight-recordings", { nextRun: true })).toMatchObject(
        refusal(409, "Recording 1 of"),
      );
      await when(user, timed, ({ samples }) => samples.at(-1)?.seconds > 1.5);
      expect(await user.request("DELETE", `/flight-recordings/${timed.id}`)).toMatchObject(refusal(409, "Stop it"));
      await user.post(`/flight-recordings/${timed.id}/stop`);
      const stopped = await ended(user, timed);
      expect(stopped).toMatchObject({ state: "FINISHED", note: null, profile: { intervalMicros: 5000 } });
      const profile = JSON.parse(await user.get(`/flight-recordings/${timed.id}/profile`));
      expect(profile.nodes.map(({ callFrame }) => callFrame.functionName)).toContain("(idle)");
      expect(profile.samples).toHaveLength(profile.timeDeltas.length);

      const next = await record(user, { nextRun: true });
      const run = await user.run({ T1: "send | Headline: a\nSleep | #timeout: 150" });
      const ofRun = await ended(user, next);
      expect(ofRun).toMatchObject({ state: "FINISHED", run: { id: run.id, number: 1 } });
      expect(ofRun.samples.some(({ sentPerSecond }) => sentPerSecond > 0)).toBe(true);
      expect(ofRun.profile.functions.some(({ source }) => /^(runners|shared)\/src\/.+\.ts$/.test(source))).toBe(true);
      expect(await user.request("POST", "/flight-recordings", { runId: run.id })).toMatchObject(
        refusal(409, "Run 1 has finished"),
      );

      const cut = await record(user, { seconds: 600 });
      await when(user, cut, ({ samples }) => samples.length);
      (await platform.runnerOf(user)).process.kill("SIGKILL");
      const left = await ended(user, cut);
      expect(left).toMatchObject({ state: "INTERRUPTED", profileBytes: null, note: expect.stringMatching(/SIGKILL/) });
      expect(platform.errors.splice(0)).toEqual(["keeping a runner: it ended with SIGKILL"]);
      expect(left.samples.length).toBeGreaterThan(0);

      await user.delete(`/flight-recordings/${timed.id}`);
      await user.post("/cleanups", { targets: ["logs"] });
      await eventually(async () => expect(await user.list("/flight-recordings")).toEqual([]));
      const kept = await platform.query`select 1 from objects
        where workspace_id = ${user.workspaceId} and kind = 'profile' and expires_at is null`;
      expect(kept).toEqual([]);
    });

    test("says why a runner is not recorded, and keeps only the newest", async () => {
      const user = await platform.signUp();
      const { id: runnerId, token } = await user.post("/runners", { name: "office" });
      const ask = (request) => user.request("POST", "/flight-recordings", { runnerId, ...request });
      expect(await ask({ seconds: 5 })).toMatchObject(refusal(409, '"office" is offline'));
      expect(await ask({ seconds: 1801 })).toMatchObject(refusal(400, "seconds"));
      expect(await ask({ seconds: 5, nextRun: true })).toMatchObject(refusal(400, "exactly one"));

      const runner = platform.caller(token);
      const claim = (more) => runner.post("/runner/claim", { leaseToken: randomUUID(), ...more });
      await runner.post("/runner/session", { processId: randomUUID(), version: "0.0.9" });
      const ofOld = await record(user, { runnerId, seconds: 5 });
      expect(await claim({})).not.toHaveProperty("flight");
      expect(await ended(user, ofOld)).toMatchObject({ state: "NOT_STARTED", note: expect.stringMatching(/0\.0\.9/) });

      const late = await record(user, { runnerId, seconds: 5 });
      await platform.query`update flight_recordings set created_at = now() - interval '1 hour' where id = ${late.id}`;
      expect(await claim({ canRecord: true })).not.toHaveProperty("flight");
      expect((await ended(user, late)).note).toBe("The runner did not come within 15 minutes.");

      const [first, second] = await Promise.all(
        [1, 2].map(() => user.start({ T1: "send" }, { environment: { services: [LOOP], runnerId } })),
      );
      const ofRun = await record(user, { runId: first.id });
      await user.post(`/runs/${first.id}/stop`);
      expect((await ended(user, ofRun)).note).toMatch(/^The run ended before/);
      await platform.query`insert into flight_recordings (workspace_id, number, format, state, runner_name, finished_at)
        select ${user.workspaceId}, n, 1, 'FINISHED', 'old', now() from generate_series(4, 50) n`;
      const { id } = await record(user, { runId: second.id });
      expect((await claim({ canRecord: true })).flight).toEqual({ id, seconds: null, runId: second.id, stop: false });
      const numbers = (await user.list("/flight-recordings")).map(({ number }) => number);
      expect([numbers.length, numbers[0], numbers.at(-1)]).toEqual([50, 51, 2]);
    });
  });
}
