import { performance } from "node:perf_hooks";
import { setTimeout as sleep } from "node:timers/promises";
import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import { describeAction } from "@tarpon/shared/report";
import { beforeEach, describe, expect, onTestFinished, test, vi } from "vitest";
import { hasVenue } from "../../../test-support/needs.ts";
import { startVenue } from "../../../test-support/quickfix-venue.ts";
import { runCase } from "../engine/testing/runs.ts";
import { clientConfig, receive, runRows, sendOrder } from "../protocols/fix/testing/matrix.ts";
import { StallBlame } from "./stall-blame.ts";
import { asRecorderWork, StallWatch } from "./stall-watch.ts";

const hold = (millis) => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, millis);

beforeEach(() => void vi.stubEnv("TARPON_STALL_MS", undefined));

test("a row whose timeout went by in a stall says so, and so does the run", async () => {
  function onEvent({ type }, { environment }) {
    if (type === "caseStarted") environment.get("loop").running().beforeReceive = () => hold(500);
  }
  const rows = "Sleep | #timeout: 1\nreceive | #timeout: 400 | Id: b";
  const { verdict, cases, actions, problems } = await runCase(rows, { onEvent });
  expect(verdict).toBe("FAILED");
  const { stall } = actions[1];
  expect(stall).toMatchObject({ cause: "busy", cost: "timeout" });
  expect(stall.millis).toBeGreaterThanOrEqual(445);
  expect(cases[0].failure.stall).toEqual(stall);
  expect(describeAction(actions[1]).join("\n")).toMatch(/Likely cause: .*\n.*The runner itself stalled .+ timeout\./);
  const message = expect.stringMatching(/^The runner itself stalled for .+ \(its event loop was blocked\).+ 400 ms\.$/);
  expect(problems).toEqual([{ severity: "warning", row: 4, message }]);
});

describe("on a manual clock", () => {
  const environment = { all: () => [{ name: "fix", isRunning: true, running: () => ({ heartbeatMillis: 1000 }) }] };
  function start() {
    vi.useFakeTimers({ now: 0 });
    onTestFinished(() => void vi.useRealTimers());
    vi.spyOn(performance, "now").mockImplementation(() => Date.now());
    return StallBlame.start(environment);
  }
  /** Positive spans pass as usual, and negative ones in a stall. */
  function pass(...spans) {
    for (const span of spans) {
      if (span < 0) vi.setSystemTime(Date.now() - span);
      vi.advanceTimersByTime(span < 0 ? 50 : span);
    }
  }
  const rowFrom = (beganAt, timeout) => ({ step: { row: 7 }, serviceName: "fix", timeout, beganAt });

  test.each([
    ["one stall of most of the timeout", [-800, 200], 0, 1000, 800],
    ["several that come to half of it", [-300, 100, -300, 300], 0, 1000, 600],
    ["a short timeout within a stall", [-400], 0, 200, 400],
    ["a stall that leaves the row most of its time", [-400, 600], 0, 1000, undefined],
    ["many short delays, as on a busy machine", Array(10).fill(-200), 0, 1000, undefined],
    ["a stall before the row", [-5000, 1000], 5050, 1000, undefined],
    ["a stall after its time was up", [1000, -5000], 0, 1000, undefined],
    ["a row that failed before its time was up", [-800], 0, 1000, undefined],
    ["a row without a timeout", [-800], 0, 0, undefined],
    ["a row whose cells could not be evaluated", [-2000], undefined, 1000, undefined],
  ])("%s", (_name, spans, beganAt, timeout, millis) => {
    const stalls = start();
    pass(...spans);
    expect(stalls.blame(rowFrom(beganAt, timeout))?.millis).toBe(millis);
    expect(stalls.warnings).toHaveLength(millis ? 1 : 0);
  });

  test.each([
    ["just after a stall longer than a heartbeat", [-1500, 100], "session"],
    ["after a shorter one", [-900], undefined],
    ["long after a stall", [-1500, 3000], undefined],
  ])("a session that ends %s", (_name, spans, cost) => {
    const stalls = start();
    pass(...spans);
    stalls.heard({ service: "fix", type: "LOGGEDOFF" });
    expect(stalls.blame(rowFrom(Date.now(), 0))?.cost).toBe(cost);
    expect(stalls.warnings).toHaveLength(cost ? 1 : 0);
    stalls.heard({ service: "fix", type: "LOGGEDIN" });
    pass(100);
    expect(stalls.blame(rowFrom(Date.now(), 0))).toBeUndefined();
  });

  test("warnings are bounded, and can be turned off", () => {
    const stalls = start();
    pass(-2000);
    for (let count = 0; count < 25; count++) stalls.blame(rowFrom(0, 1000));
    expect(stalls.warnings.slice(20)).toEqual([
      { severity: "warning", message: "The runner's stalls may also explain 5 more failures." },
    ]);
    vi.stubEnv("TARPON_STALL_MS", "0");
    expect(StallBlame.start(environment)).toBeUndefined();
  });
});

test("garbage collection and the recorder's own work are told from other stalls", async () => {
  setFlagsFromString("--expose-gc");
  const collect = runInNewContext("gc");
  const watch = new StallWatch(250);
  onTestFinished(() => watch.close());
  async function causeOf(work) {
    await sleep(1);
    const start = performance.now();
    watch.endedAfter(start);
    work(start);
    const [stall] = watch.endedAfter(start + 100);
    await sleep(10);
    return watch.causeOf(stall);
  }
  const collecting = (start) => {
    while (performance.now() < start + 320) collect();
  };
  expect(await causeOf(collecting)).toBe("gc");
  expect(await causeOf(() => asRecorderWork(() => hold(320)))).toBe("recorder");
});

test.runIf(hasVenue())("a stall that costs the session with QuickFIX C++ is named as such", async () => {
  const client = clientConfig("client", await startVenue(), { senderCompID: "CLIENT1", heartBtInt: 1 });
  const rows = [sendOrder("A"), receive("Logout", { "#timeout": "1" }), receive("News", { "#timeout": "500" })];
  const { actions, events } = await runRows([client], rows, [
    { onEvent: ({ action }) => action?.row === 3 && hold(4500) },
  ]);
  expect(actions[2].stall).toMatchObject({ cost: "session" });
  expect(events.at(-1).run.problems.map(({ message }) => message)).toContainEqual(
    expect.stringContaining('longer than the heartbeat interval of "client" (1.0 s), whose session then ended.'),
  );
});
