import { randomUUID } from "node:crypto";
import { sql } from "drizzle-orm";
import { expect, onTestFinished, test, vi } from "vitest";
import { eventually, LOOP, matrixOf } from "../../../../test-support/platform/index.ts";
import { hasPostgres } from "../../../../test-support/postgres.ts";
import { workOnJobs } from "../../jobs/index.ts";
import { SailfishClient } from "../../sfapi/testing/client.ts";
import { ROUTE_TABLE, requestOf } from "./route-table.ts";

/** They read a few rows by key, or nothing, and heed no deadline. Only `guardTime` itself holds them. */
const UNTIMED = [
  "GET /me",
  "GET /members",
  "GET /notifications/transport",
  "GET /schedule-times",
  "GET /service-commands/:command",
];

const LATE = {
  status: 503,
  body: { error: { code: "unavailable", message: expect.stringContaining("takes more than") } },
};

function gate() {
  let open = () => {};
  const opened = new Promise((resolve) => (open = resolve));
  onTestFinished(() => open());
  return { open, opened };
}

export function timeLimitTests(platform, furnished) {
  /** Until the test ends, or the result is called. */
  function change(values) {
    const { platform: real } = platform.stack;
    const before = Object.fromEntries(Object.keys(values).map((name) => [name, real[name]]));
    const undo = () => void Object.assign(real, before);
    Object.assign(real, values);
    onTestFinished(undo);
    return undo;
  }

  /** A stalled machine may hold up any answer beyond its grace, which is logged. */
  const forgiveLateness = () =>
    platform.errors.push(...platform.errors.splice(0).filter((error) => !error.includes("takes more than")));

  async function readyToStart(csv = matrixOf({ T1: "send | Headline: a" })) {
    const user = await platform.signUp();
    const { id: runnerId } = await user.post("/runners", { name: "away" });
    const matrix = await user.upload("m.csv", csv);
    return { user, request: { matrix, environment: { services: [LOOP], runnerId } } };
  }

  test("every route of a workspace stops at its deadline, Sailfish's too", async () => {
    const { things, members, keys, runner } = furnished();
    const rows = ROUTE_TABLE.filter(({ access }) => access !== "anyone" && access !== "user");
    change({ requestMillis: 0 });
    const undisturbed = [];
    for (const row of rows) {
      const answer = await (row.access === "runner" ? runner : keys.admin).request(...requestOf(row, things).call);
      if (answer.status === 503) expect(answer, row.request).toMatchObject(LATE);
      else undisturbed.push(row.request.split("?")[0]);
    }
    expect(undisturbed.filter((request) => !UNTIMED.includes(request))).toEqual([]);
    const { status, xml } = await new SailfishClient(members.admin, keys.admin.token).request("environment");
    expect([status, xml.response.message]).toEqual([503, expect.stringContaining("takes more than the 0 s")]);
    forgiveLateness();
  });

  test.runIf(hasPostgres())("a start that waits for a lock is cancelled, and its repeat starts one run", async () => {
    const { user, request } = await readyToStart();
    const [locked, release] = [gate(), gate()];
    const holding = platform.stack.platform.database.transaction(async (tx) => {
      await tx.execute(sql`select from workspaces where id = ${user.workspaceId} for no key update`);
      locked.open();
      await release.opened;
    });
    await locked.opened;
    const undo = change({ requestMillis: 700 });
    expect(await user.request("POST", "/runs", request)).toMatchObject(LATE);
    undo();
    await eventually(async () => expect(await platform.query`select from pg_locks where not granted`).toEqual([]));
    release.open();
    await holding;
    expect(await user.post("/runs", request)).toMatchObject({ number: 1 });
    forgiveLateness();
  });

  test("a start that a store holds up is answered, and never starts afterwards", async () => {
    const { user, request } = await readyToStart();
    const { objects } = platform.stack.platform.storage;
    const [store, put] = [gate(), objects.put.bind(objects)];
    vi.spyOn(objects, "put").mockImplementation((...call) => store.opened.then(() => put(...call)));
    const undo = change({ requestMillis: 500 });
    expect(await user.request("POST", "/runs", request)).toMatchObject(LATE);
    undo();
    store.open();
    await eventually(async () => {
      const events = await user.list("/audit-events");
      expect(events.filter(({ action, outcome }) => action === "Start a run" && outcome !== "failed")).toEqual([]);
    });
    expect(await user.list("/runs")).toEqual([]);
    forgiveLateness();
  });

  test("a run that was queued in time is answered as queued, however long its runner's launch takes", async () => {
    const { user, request } = await readyToStart();
    const launch = gate();
    change({ requestMillis: 2000, launcher: { ensureRunning: () => launch.opened } });
    const run = await user.post("/runs", { ...request, environment: { services: [LOOP] } });
    expect(run).toMatchObject({ number: 1, state: "QUEUED" });
  });

  test("a report that is slow to render goes to one job, which a client waits for by following redirects", async () => {
    const { things, members } = furnished();
    const path = `/runs/${things.run}/reports/junit`;
    const { objects } = platform.stack.platform.storage;
    const get = objects.get.bind(objects);
    // Longer than the half of a request's time that rendering may take.
    const slowness = vi
      .spyOn(objects, "get")
      .mockImplementation((key) => new Promise((wake) => setTimeout(wake, 1050)).then(() => get(key)));
    const undo = change({ requestMillis: 2000 });
    const ask = async (url) => {
      const headers = { cookie: members.viewer.cookie };
      const answer = await fetch(new URL(url, platform.stack.url), { headers, redirect: "manual" });
      return answer.headers.get("location");
    };
    const [first, second] = await Promise.all([ask(`/api/v1${path}`), ask(`/api/v1${path}`)]);
    expect(first).toMatch(/\/reports\/junit\?download=false&job=/);
    expect(second).toBe(first);
    slowness.mockRestore();
    undo();

    const following = members.viewer.get(first.replace("/api/v1", ""));
    await workOnJobs(platform.stack.platform);
    expect(await following).toMatch(/<testsuites [^>]*tests="2" failures="1".*<\/testsuites>\n$/s);
    const rendered = await platform.query`select from objects
      where run_id = ${things.run} and name = 'junit.xml' and expires_at is null`;
    expect(rendered).toHaveLength(1);
    expect(await members.viewer.request("GET", `/runs/${things.run}/reports/html?job=${randomUUID()}`)).toMatchObject({
      status: 404,
    });
  });
}
