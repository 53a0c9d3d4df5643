import { randomUUID } from "node:crypto";
import { beforeAll, describe, expect, test } from "vitest";
import { type Caller, LOOP, matrixOf, usePlatform } from "../../../test-support/platform/index.ts";
import { hasPostgres } from "../../../test-support/postgres.ts";
import { sweep } from "../sweeper/index.ts";

const ONE_CASE = { T1: "send | Headline: hello" };
const NO_MESSAGES = { chunks: 0, stored: 0, lost: 0 };
const CLIENT = {
  type: "FIX-Client",
  settings: {
    beginString: "FIX.4.4",
    dictionaryName: "FIX_4_4",
    senderCompID: "A",
    targetCompID: "B",
    socketConnectHost: "127.0.0.1",
    socketConnectPort: "9878",
    password: "hunter2-secret",
  },
};

const newLease = () => ({ leaseToken: randomUUID() });
const refusal = (status, code) => ({ status, body: { error: { code } } });

function caseOf(order, status) {
  const now = new Date().toISOString();
  const header = { order, matrixOrder: order, type: "TestCase", id: `T${order}`, description: "", row: 2, hash: 1 };
  const counts = { actions: 0, failedActions: 0, bugs: [], tags: [] };
  return { ...header, ...counts, status, startedAt: now, finishedAt: now, seconds: 0 };
}

function describeApi(options) {
  const platform = usePlatform(options);

  /** A run that the test holds the lease of, as its runner. */
  async function leased() {
    const user = await platform.signUp();
    const summoned = platform.playRunner(user);
    const run = await user.start(ONE_CASE);
    const runner = await summoned;
    const lease = newLease();
    const { assignment } = await runner.post("/runner/claim", lease);
    expect(assignment.runId).toBe(run.id);
    const write = (route, body) => runner.request("POST", `/runner/runs/${run.id}/${route}`, { ...lease, ...body });
    return {
      user,
      run,
      runner,
      lease,
      write,
      progress: (cases, more) => write("progress", { cases, messages: NO_MESSAGES, ...more }),
      finish: (cases, more) =>
        write("finish", { status: "EXECUTED", cases, problems: [], messages: NO_MESSAGES, ...more }),
    };
  }

  describe("workspaces", () => {
    let [owner, other, held, demo] = [];
    beforeAll(async () => {
      held = await leased();
      owner = held.user;
      await held.progress([caseOf(1, "PASSED")]);
      await held.finish(1);
      demo = await owner.post("/demo");
      other = await platform.signUp();
    });

    test("another workspace's things are not found", async () => {
      const [run, matrix] = [`/runs/${held.run.id}`, `/matrices/${demo.matrices[0].id}`];
      const ofRun = ["", "/cases", "/messages", "/reports/json"].map((rest) => run + rest);
      for (const path of [...ofRun, `${matrix}/file`, `/environments/${demo.environment.id}/services`]) {
        expect((await owner.request("GET", path)).status, path).toBe(200);
        expect(await other.request("GET", path), path).toMatchObject(refusal(404, "not_found"));
      }
      const borrowed = { matrix: await owner.upload("m.csv", matrixOf(ONE_CASE)), environment: { services: [LOOP] } };
      expect(await other.request("POST", "/runs", borrowed)).toMatchObject(refusal(404, "not_found"));
    });

    test("demos loaded at the same moment get different ports, and a second load changes nothing", async () => {
      const users = [other, await platform.signUp(), owner];
      const demos = await Promise.all(users.map((user) => user.post("/demo")));
      const services = await Promise.all(
        demos.map((d, i) => users[i].list(`/environments/${d.environment.id}/services`)),
      );
      const portOf = ({ settings }) => settings.socketAcceptPort ?? settings.socketConnectPort;
      const ports = services.flatMap((three) => [...new Set(three.map(portOf))]);
      expect([ports.length, new Set(ports).size]).toEqual([3, 3]);
      expect(demos[2].matrices.map(({ id, version }) => [id, version])).toEqual(demo.matrices.map(({ id }) => [id, 1]));
    });
  });

  describe("inputs", () => {
    let user: Caller;
    beforeAll(async () => {
      user = await platform.signUp();
    });

    test("a faulty matrix is refused with its row and column, and nothing is queued", async () => {
      const matrix = await user.upload("bad.csv", matrixOf({ T1: "send | Headlin: x" }));
      const answer = await user.request("POST", "/runs", { matrix, environment: { services: [LOOP] } });
      expect(answer).toMatchObject(refusal(422, "invalid_input"));
      expect(answer.body.error.problems).toMatchObject([{ file: "bad.csv", row: 3, column: "Headlin" }]);
      expect(await user.list("/runs")).toEqual([]);
    });

    test("a matrix keeps its versions, and a change to an old one is a conflict", async () => {
      const texts = ["a", "b", "c"].map((Headline) => matrixOf({ T1: `send | Headline: ${Headline}` }));
      const save = async (text, baseVersion) =>
        user.request("POST", "/matrices", { ...(await user.upload("é (1).csv", text)), baseVersion });
      const { id } = (await save(texts[0], 0)).body;
      expect((await save(texts[1], 1)).body).toMatchObject({ id, name: "é (1).csv", version: 2 });
      expect(await save(texts[2], 1)).toMatchObject(refusal(409, "conflict"));
      expect(await user.get(`/matrices/${id}/file?version=1`)).toBe(texts[0]);
      expect((await user.list(`/matrices/${id}/versions`, 1)).map(({ version }) => version)).toEqual([2, 1]);
    });

    test("a password is neither returned nor stored in the clear", async () => {
      const { id } = await user.environment("uat", [{ name: "client", ...CLIENT }]);
      const listed = await user.list(`/environments/${id}/services`);
      expect(listed).toMatchObject([{ secrets: ["password"], settings: { senderCompID: "A" } }]);
      expect(JSON.stringify([listed, await platform.query`select * from services`])).not.toContain("hunter2");
    });

    test("an upload's link takes only its own key and size", async () => {
      const { id, url } = await user.post("/uploads", { fileName: "m.csv", size: 3 });
      const put = async (to, body) => (await fetch(user.origin + to, { method: "PUT", body })).status;
      expect(await user.request("POST", "/matrices", { uploadId: id })).toMatchObject(refusal(409, "conflict"));
      expect(await put(url, "four")).toBe(403);
      expect(await put(url.split("?")[0], "abc")).toBe(403);
      expect(await put(url.replace(id, randomUUID()), "abc")).toBe(403);
      expect(await put(url, "abc")).toBe(200);
    });

    test("the sweeper removes an upload that nothing came to hold", async () => {
      const { uploadId } = await user.upload("m.csv", "abc");
      const { objects } = platform.stack.platform.storage;
      const key = `${user.workspaceId}/uploads/${uploadId}`;
      expect(await objects.get(key)).toHaveLength(3);
      await platform.query`update objects set expires_at = now() - interval '1 second' where id = ${uploadId}`;
      await sweep(platform.stack.platform);
      expect(await objects.get(key)).toBeUndefined();
    });
  });

  describe("leases", () => {
    test("a run is leased once, and repeated requests count once", async () => {
      const { user, run, runner, lease, progress, finish } = await leased();
      expect((await runner.post("/runner/claim", lease)).assignment.runId).toBe(run.id);
      expect((await runner.post("/runner/claim", newLease())).assignment).toBeNull();
      for (const _ of [1, 2]) expect((await progress([caseOf(1, "FAILED")])).status).toBe(200);
      for (const _ of [1, 2]) expect((await finish(1)).status).toBe(204);
      expect(await user.finished(run)).toMatchObject({ status: "EXECUTED", passed: 0, failed: 1 });
      expect(await platform.query`select type from outbox where subject_id = ${run.id}`).toHaveLength(1);
    });

    test("a stale lease cannot write, and its run is not handed out again", async () => {
      const { user, run, runner, write, progress, finish } = await leased();
      await progress([caseOf(1, "FAILED")]);
      expect(await progress([caseOf(2, "PASSED")], newLease())).toMatchObject(refusal(409, "lease_lost"));
      await platform.query`update runs set lease_expires_at = now() where id = ${run.id}`;
      const ended = await user.finished(run);
      expect(ended).toMatchObject({ status: "INTERRUPTED", verdicts: { T1: "FAILED" }, messages: { complete: false } });

      const late = [progress([caseOf(2, "PASSED")]), write("parts", { name: "part-1.gz", size: 1 }), finish(1)];
      for (const answer of await Promise.all(late)) expect(answer).toMatchObject(refusal(409, "lease_lost"));
      const asIdle = { scope: run.id, messages: { chunks: 1, stored: 5, lost: 0 }, closed: true };
      expect(await runner.request("POST", `/runner/streams/${run.id}`, asIdle)).toMatchObject({ status: 404 });
      expect(await user.finished(run)).toEqual(ended);
      expect((await runner.post("/runner/claim", newLease())).assignment).toBeNull();
    });

    test("a run with a case unaccounted for does not count as executed", async () => {
      const { user, run, progress, finish } = await leased();
      await progress([caseOf(1, "PASSED")]);
      await finish(2);
      expect((await user.finished(run)).status).toBe("RUN_FAILED");
    });

    test("a runner's token is no API key, and reaches no other workspace's run", async () => {
      const [ours, theirs] = [await leased(), await leased()];
      const path = `/runner/runs/${theirs.run.id}/progress`;
      expect((await ours.runner.request("POST", path, { ...theirs.lease, messages: NO_MESSAGES })).status).toBe(404);
      expect((await ours.runner.request("GET", "/runs")).status).toBe(401);
      expect((await (await ours.user.withKey("admin")).request("POST", "/runner/claim", newLease())).status).toBe(401);
    });

    test("a repeated trigger starts one run, and a queued run is cancelled at once", async () => {
      const { user, runner } = await leased();
      const [first, second] = await Promise.all([1, 2].map(() => user.start(ONE_CASE, { idempotencyKey: "build 7" })));
      expect(second.id).toBe(first.id);
      expect(await user.post(`/runs/${first.id}/stop`)).toMatchObject({ state: "FINISHED", status: "CANCELED" });
      expect((await runner.post("/runner/claim", newLease())).assignment).toBeNull();
    });
  });
}

describe("on the embedded database", () => describeApi({}));
describe.runIf(hasPostgres())("on PostgreSQL", () => describeApi({ postgres: true }));
