import { MAX_UNFINISHED_JOBS } from "@tarpon/shared/contracts";
import { expect, test } from "vitest";
import { eventually, matrixOf } from "../../../../test-support/platform/index.ts";
import { addJob } from "../../jobs/jobs.ts";
import { daysAgo, headlines, news, noise, workspaceOf } from "./seeding.ts";

const isoDaysAgo = (days) => new Date(daysAgo(days) / 1000).toISOString();
const aged = (days, more = {}) => [news(daysAgo(days), `${days}`, more)];

export async function addLogLines(platform, { user, environment }, service, lines) {
  for (const [days, message] of lines) {
    const row = [user.workspaceId, environment.id, service, isoDaysAgo(days), message];
    await platform.query`insert into service_logs (workspace_id, environment_id, service, at, level, message)
      values (${row[0]}, ${row[1]}, ${row[2]}, ${row[3]}, 'INFO', ${row[4]})`;
    await platform.query`insert into service_events (workspace_id, environment_id, service, at, level, message, type)
      values (${row[0]}, ${row[1]}, ${row[2]}, ${row[3]}, 'INFO', ${row[4]}, 'INFO')`;
  }
}

export function cleanupTests(platform) {
  test("removes what is older than the date, of the chosen kinds, in its own workspace", async () => {
    const [ours, theirs] = [await workspaceOf(platform), await workspaceOf(platform)];
    const [spent, open] = [await ours.seed([aged(30, { raw: noise(1, 5000) })]), ours.stream()];
    await open.write(aged(20), aged(10), aged(1));
    await open.tell();
    await theirs.seed([aged(30)]);
    for (const each of [ours, theirs])
      await addLogLines(platform, each, "loop", [
        [10, "old"],
        [1, "new"],
      ]);
    const [big] = await spent.heads();
    expect(await ours.store.dataOf(spent.address, big)).toBeDefined();

    const job = await ours.done("/cleanups", { targets: ["messages", "logs"], olderThan: isoDaysAgo(5) });
    expect(job).toMatchObject({ counts: { messages: 3, logs: 1 }, notes: [], file: null });
    expect(await ours.search()).toMatchObject({ items: [{ fields: { Headline: "1" } }], gaps: [] });
    expect([await spent.heads(), await ours.store.dataOf(spent.address, big)]).toEqual([[], undefined]);
    expect(await open.heads()).toMatchObject([{ number: 2 }]);
    expect(await platform.query`select from message_streams where id = ${spent.id}`).toEqual([]);
    const left = async ({ user: { workspaceId } }) => [
      (await platform.query`select from service_logs where workspace_id = ${workspaceId}`).length,
      (await platform.query`select from service_events where workspace_id = ${workspaceId}`).length,
    ];
    expect([await left(ours), await left(theirs)]).toEqual([
      [1, 2],
      [2, 2],
    ]);
    expect((await theirs.search()).items).toHaveLength(1);
    expect((await theirs.user.request("GET", `/jobs/${job.id}`)).status).toBe(404);
  });

  test("and other jobs that are due together are taken one by one, up to a limit", async () => {
    const { user, tenant, jobWhen } = await workspaceOf(platform);
    const job = { kind: "cleanup", description: "Nothing", request: { cutoffs: {} } };
    const added = await tenant.transaction(async (tx) => {
      const all = [];
      for (let count = 0; count < MAX_UNFINISHED_JOBS; count++) all.push(await addJob(tx, job));
      await expect(addJob(tx, job)).rejects.toThrow("20 jobs of this kind are unfinished");
      return all;
    });
    for (const each of added) await jobWhen(each, { state: "DONE" });
    expect(await platform.query`select distinct failures from jobs where workspace_id = ${user.workspaceId}`).toEqual([
      { failures: 1 },
    ]);
    expect(await user.list("/jobs?kind=cleanup", 7)).toHaveLength(MAX_UNFINISHED_JOBS);
  });

  test("outlives a failure half way, and a worker that died", async () => {
    const { user, seed, search, jobWhen } = await workspaceOf(platform);
    const stream = await seed([aged(30), aged(20), aged(1)]);
    const mend = platform.interfere("dynamodb", (request, response, pass) => {
      if (request.headers["x-amz-target"].endsWith("Query"))
        response.writeHead(400, { "content-type": "application/x-amz-json-1.0" }).end('{"__type":"#Down"}');
      else pass();
    });
    const job = await user.post("/cleanups", { targets: ["messages"], olderThan: isoDaysAgo(5) });
    await eventually(() => expect(platform.errors[0]).toContain(`working on the job ${job.id}`));
    // As a worker leaves it that has turned readers away from two chunks, removed none, and died.
    await eventually(async () => {
      const held = await platform.query`update jobs set claim = gen_random_uuid(), due_at = now() + interval '1 hour'
        where id = ${job.id} and claim is null returning id`;
      expect(held).toHaveLength(1);
    });
    await platform.query`update message_streams set first_chunk = 2 where id = ${stream.id}`;
    mend();
    platform.errors.splice(0);
    expect(await search()).toMatchObject({ items: [{ fields: { Headline: "1" } }], gaps: [] });
    expect(await stream.heads()).toHaveLength(3);
    await platform.query`update jobs set due_at = now() where id = ${job.id}`;
    await jobWhen(job, { state: "DONE", counts: { messages: 2 } });
    expect(await stream.heads()).toHaveLength(1);

    await platform.query`update jobs set state = 'RUNNING', finished_at = null, failures = 6, due_at = now() where id = ${job.id}`;
    await jobWhen(job, { state: "FAILED", error: expect.stringContaining("broke off 6 times") });
  });

  test("leaves what a queued or running run needs, and keeps the verdicts of a run whose report goes", async () => {
    const { user, environment, seed, search, jobWhen } = await workspaceOf(platform);
    const save = async (name, cases) => ({
      id: (await user.post("/matrices", await user.upload(name, matrixOf(cases)))).id,
    });
    const counting = (expected) => ({
      T1: `countStored | Headline: 30 | #messages_count: ${expected} | #timeout: 30000`,
    });
    const [idle, needed] = [
      await save("idle.csv", { T1: "send | Headline: a" }),
      await save("needed.csv", counting(1)),
    ];
    await seed([aged(30)]);
    const old = await user.finished(await user.post("/runs", { matrix: idle, environment }));
    await user.get(`/runs/${old.id}/reports/junit`);
    const keys = await platform.query`select key from objects where run_id = ${old.id}`;
    const running = await user.start({ T1: "send | Headline: b", T2: "Sleep | #timeout: 600000" }, { environment });
    const queued = await user.post("/runs", { matrix: needed, environment });
    await user.until(running, (run) => run.currentCase?.id === "T2");

    const job = await user.post("/cleanups", { targets: ["reports", "matrices", "messages", "events", "logs"] });
    const later = await user.start(counting(0), { environment });
    const notes = [expect.stringContaining("Matrices kept"), expect.stringContaining("Waiting for earlier runs")];
    await jobWhen(job, { state: "RUNNING", counts: { reports: 1, matrices: 1, messages: 0 }, notes });
    expect((await user.list("/matrices")).map(({ id }) => id)).toEqual([needed.id]);
    await user.post(`/runs/${running.id}/stop`);
    expect([(await user.finished(queued)).passed, (await user.finished(later)).passed]).toEqual([1, 1]);
    await jobWhen(job, { state: "DONE" });
    expect((await user.get(`/runs/${running.id}/reports/json`)).gaps).toEqual([]);

    expect(await search()).toEqual({ items: [], gaps: [] });
    expect((await search({ runId: old.id })).gaps).toMatchObject([{ reason: "cleanedUp" }]);
    expect(await user.finished(old)).toMatchObject({ verdicts: { T1: "PASSED" }, reportRemovedAt: expect.any(String) });
    expect(await user.finished(running)).toMatchObject({ reportRemovedAt: null });
    const refused = { status: 404, body: { error: { message: expect.stringContaining("cleaned up") } } };
    expect(await user.request("GET", `/runs/${old.id}/reports/junit`)).toMatchObject(refused);
    await eventually(async () =>
      expect(await platform.query`select from objects where run_id = ${old.id}`).toEqual([]),
    );
    expect(keys.length).toBeGreaterThan(2);
    for (const { key } of keys) expect(await platform.stack.platform.storage.objects.get(key)).toBeUndefined();
  });

  test("comes by retention: at once when the setting changes, and then daily", async () => {
    const workspace = await workspaceOf(platform);
    const { user, seed, search } = workspace;
    await seed([aged(30), aged(8), aged(6), aged(1)]);
    await addLogLines(platform, workspace, "loop", [
      [3, "old"],
      [1, "new"],
    ]);
    const jobsAre = (...counts) =>
      eventually(async () =>
        expect(await user.list("/jobs")).toMatchObject(counts.map((counts) => ({ state: "DONE", counts }))),
      );
    await user.patch("/settings", { retentionDays: { messages: 7, events: 2 } });
    await jobsAre({ messages: 2, events: 1 });
    await user.patch("/settings", { retentionDays: { messages: 5 } });
    await jobsAre({ messages: 1, events: 0 }, { messages: 2 });
    expect(headlines((await search()).items)).toEqual(["1"]);
    await platform.query`update jobs set created_at = now() - interval '25 hours' where workspace_id = ${user.workspaceId}`;
    await jobsAre({ messages: 0 }, { messages: 1 }, { messages: 2 });
  });
}
