import { randomBytes } from "node:crypto";
import { existsSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { beforeAll, describe, expect, test } from "vitest";
import { type Caller, eventually, LOOP, usePlatform } from "../../../test-support/platform/index.ts";
import { report, scriptedVenue } from "../engine/diagnosis/testing/venue.ts";
import { taskTests } from "../task/testing/task-tests.ts";

const platform = usePlatform();
let user: Caller;
beforeAll(async () => {
  user = await platform.signUp();
});

const echo = (text) => `send | Headline: ${text}\nreceive | Headline: ${text} | #timeout: 5000`;
const LONG_SLEEP = "Sleep | #timeout: 600000";
const messagesOf = (run) => user.list(`/runs/${run.id}/messages`, 7);
const reportOf = (run) => user.get(`/runs/${run.id}/reports/json`);
const inCase = (id) => (run) => run.currentCase?.id === id;

describe("the demo", { timeout: 90_000 }, () => {
  let [environment, runDemo] = [];
  beforeAll(async () => {
    const demo = await user.post("/demo");
    environment = { id: demo.environment.id };
    runDemo = async (name) => {
      const matrix = { id: demo.matrices.find((each) => each.name === name).id };
      return user.finished(await user.post("/runs", { matrix, environment }));
    };
  });
  const logons = async (run) =>
    (await messagesOf(run)).filter(
      ({ name, from, service }) => name === "Logon" && from === service && from !== "venue",
    );
  const order = (id) =>
    `send | on: buyer | type: NewOrderSingle | ClOrdID: ${id} | Symbol: LATE | Side: BUY | OrdType: LIMIT | OrderQty: 1 | Price: 1 | TransactTime: #{getDateTime()}`;

  test("goes from sign-up to a report, with every message stored", async () => {
    const run = await runDemo("trade.csv");
    expect(run).toMatchObject({ status: "EXECUTED", passed: 2, conditionallyPassed: 1, failed: 1, problems: [] });
    expect(run.verdicts).toMatchObject({ "known-bug": "CONDITIONALLY_PASSED", "wrong-price": "FAILED" });
    const report = await reportOf(run);
    const reported = [report.outsideCases, ...report.cases].flatMap(({ messages }) => messages);
    expect(await messagesOf(run)).toEqual(reported.sort((a, b) => a.id - b.id));
    expect(run.messages).toEqual({ stored: reported.length, lost: 0, complete: true });
    expect(report.gaps).toEqual([]);
    expect(await logons(run)).toHaveLength(2);
    expect(await user.get(`/runs/${run.id}/reports/junit`)).toContain('failures="1"');
    expect(await user.get(`/runs/${run.id}/reports/html`)).toMatch(/^<!doctype html>/);
    const keys = await platform.query`select key from objects where workspace_id = ${user.workspaceId}`;
    expect(new Set(keys.map(({ key }) => key.split("/")[0]))).toEqual(new Set([user.workspaceId]));
  });

  test("keeps its connections for the next run", async () => {
    await user.run({ T1: order("warm") }, { environment });
    const run = await runDemo("cancel.csv");
    expect(run).toMatchObject({ status: "EXECUTED", passed: 3 });
    expect(await logons(run)).toEqual([]);
  });

  test("stores a reply that comes after its run, once, where the next run finds it", async () => {
    await user.run({ T1: order("late") }, { environment });
    const stored = (id, count) =>
      `countStored | on: buyer | type: ExecutionReport | ClOrdID: ${id} | #messages_count: ${count} | #timeout: 20000`;
    const run = await user.run({ found: stored("late", 1), absent: stored("never", 1) }, { environment });
    expect(run).toMatchObject({ verdicts: { found: "PASSED", absent: "FAILED" }, problems: [] });
  });

  test("amends the cause of a case that is already stored, when its message comes late", async () => {
    const venue = await scriptedVenue(() => []);
    const awaits = (millis) => `receive | on: buyer | type: ExecutionReport | ClOrdID: slow | #timeout: ${millis}`;
    const started = await user.start(
      { T1: `${order("slow")}\n${awaits(1)}`, T2: awaits(60_000) },
      { environment: { services: [{ ...venue.service, name: "buyer" }] } },
    );
    await user.until(started, ({ failed, currentCase }) => failed === 1 && currentCase?.id === "T2");
    const problemOf = () => platform.query`select problem from run_cases where run_id = ${started.id} and "order" = 1`;
    const before = await problemOf();
    venue.send(report("slow"));
    const run = await user.finished(started);
    expect(run).toMatchObject({ status: "EXECUTED", passed: 1, failed: 1 });
    expect(run.cases[0].failure.cause.kind).toBe("late");
    expect(await problemOf()).not.toEqual(before);
    expect((await reportOf(run)).cases[0].actions[1].diagnosis.cause).toEqual(run.cases[0].failure.cause);
  });

  test("brings back what an earlier matrix disconnected or deleted", async () => {
    const damage = "disconnectService | on: buyer | #timeout: 5000\ndeleteService | on: seller";
    expect((await user.run({ T1: damage }, { environment })).verdicts).toEqual({ T1: "PASSED" });
    const run = await runDemo("cancel.csv");
    expect(run).toMatchObject({ status: "EXECUTED", passed: 3 });
    expect(await logons(run)).toHaveLength(2);
  });
});

describe("a hosted runner", { timeout: 90_000 }, () => {
  test("runs no script", async () => {
    const trace = join(tmpdir(), `tarpon-${randomBytes(8).toString("hex")}`);
    const run = await user.run({ T1: `RunScript | PathArgs: touch ${trace} | #timeout: 5000` });
    expect(run.cases).toMatchObject([{ status: "FAILED", failure: { reason: expect.stringContaining("hosted") } }]);
    expect(existsSync(trace)).toBe(false);
  });

  test("opens no file that a setting names", async () => {
    const settings = { beginString: "FIX.4.4", dictionaryName: "FIX_4_4", senderCompID: "V", socketAcceptPort: "9878" };
    const tls = { useSSL: "true", sslKeyStore: import.meta.filename };
    const server = { name: "venue", type: "FIX-Server", settings: { ...settings, ...tls } };
    const run = await user.run({ T1: echo("a") }, { environment: { services: [LOOP, server] } });
    expect(run).toMatchObject({
      status: "RUN_FAILED",
      problems: [{ message: expect.stringContaining("no files are opened here") }],
    });
  });

  test("stops a run when asked, and goes on to the next", async () => {
    const long = await user.start({ T1: echo("a"), T2: LONG_SLEEP, T3: echo("never") });
    const next = await user.start({ T1: echo("b") });
    await user.until(long, inCase("T2"));
    await user.post(`/runs/${long.id}/stop`);
    expect(await user.finished(long)).toMatchObject({ status: "INTERRUPTED", passed: 1, messages: { stored: 2 } });
    expect(await user.finished(next)).toMatchObject({ status: "EXECUTED", passed: 1 });
  });

  test("gives up a run whose lease was withdrawn, before its next case", async () => {
    const run = await user.start({ T1: "Sleep | #timeout: 600000", T2: echo("never") });
    await user.until(run, inCase("T1"));
    await platform.query`update runs set lease_expires_at = now(), lease_hash = null where id = ${run.id}`;
    expect((await user.finished(run)).status).toBe("INTERRUPTED");
    expect((await user.run({ T1: echo("b") })).passed).toBe(1);
    const stream = { workspaceId: user.workspaceId, streamId: run.id };
    expect((await platform.stack.platform.storage.messages.read(stream, { until: 9 }).next()).done).toBe(true);
  });

  test("stores a message that is bigger than a DynamoDB item", async () => {
    const many = Array.from(
      { length: 20 },
      (_, n) =>
        `SetStatic | ref: s${n} | #static_type: String | #static_value: x${randomBytes(20_000).toString("hex")}`,
    );
    const text = many.map((_, n) => `%{s${n}}`).join(" + ");
    const run = await user.run({ T1: `${many.join("\n")}\nsend | Headline: ${text}\nsend | Headline: small` });
    expect(run).toMatchObject({ status: "EXECUTED", passed: 1, messages: { stored: 4, lost: 0, complete: true } });
  });

  test("killed in mid-case, leaves an interrupted run with its partial report, and is replaced", async () => {
    const environment = await user.environment("doomed", [LOOP]);
    const cases = {
      T1: echo("a"),
      T2: "receive | #timeout: 1",
      T3: `send | Headline: c\n${LONG_SLEEP}`,
      T4: echo("d"),
    };
    const run = await user.start(cases, { environment });
    const stream = { workspaceId: user.workspaceId, streamId: run.id };
    const { messages } = platform.stack.platform.storage;
    await eventually(async () => expect((await messages.read(stream, { from: 1, until: 9 }).next()).done).toBe(false));
    (await platform.runnerOf(user)).process.kill("SIGKILL");

    const ended = await user.finished(run);
    expect(ended).toMatchObject({ status: "INTERRUPTED", plannedCases: 4, messages: { stored: 4, complete: false } });
    expect(ended.verdicts).toEqual({ T1: "PASSED", T2: "FAILED" });
    const report = await reportOf(run);
    expect(report).toMatchObject({ status: "INTERRUPTED", gaps: [expect.stringContaining("not closed")] });
    expect(report.cases[0].actions.map(({ action }) => action)).toEqual(["send", "receive"]);
    expect(await user.get(`/runs/${run.id}/reports/junit`)).toContain("<error");
    expect(platform.errors.splice(0)).toEqual([expect.stringContaining("SIGKILL")]);

    const next = await user.run(
      { T1: "countStored | Headline: c | #messages_count: 2 | #timeout: 20000" },
      { environment },
    );
    expect(next.cases).toMatchObject([{ failure: { reason: expect.stringContaining("may be incomplete") } }]);
    expect(await user.finished(run)).toEqual(ended);
  });
});

describe("the task", { timeout: 90_000 }, () => taskTests(platform));
