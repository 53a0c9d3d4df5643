import { describe, expect, onTestFinished, test, vi } from "vitest";
import { newMember, refusal } from "../../../test-support/platform/accounts.ts";
import { eventually, usePlatform } from "../../../test-support/platform/index.ts";
import { createApp } from "../app/index.ts";
import { sweep } from "../sweeper/index.ts";

const platform = usePlatform({ sweepMillis: 3_600_000 });

// First, while no runner is polling the stores that it makes fail.
describe("the status", () => {
  test("gives the versions, and finds every store healthy", async () => {
    const status = await (await platform.signUp()).get("/status");
    const [{ count }] = await platform.query`select count(*)::int from schema_migrations`;
    const [{ server_version: postgres }] = await platform.query`show server_version`;
    expect(status).toMatchObject({
      healthy: true,
      schema: { expected: count, applied: count },
      versions: { postgres, node: process.versions.node, runners: [{ name: "hosted", version: null }] },
    });
    expect((await platform.caller().request("GET", "/health")).status).toBe(204);
  });

  test("a monitor gets 503 when the database fails or is silent", async () => {
    const check = async (from) => {
      const database = { select: () => ({ from }) };
      const response = await createApp({ ...platform.stack.platform, database }).request("/api/v1/health");
      return [response.status, (await response.json()).error.message];
    };
    const refuse = () => Promise.reject(new Error("db.internal refused"));
    expect(await check(refuse)).toEqual([503, "The database is away. It failed. The server's log has the cause."]);
    const stall = () => {
      setImmediate(() => vi.advanceTimersByTime(8000));
      return new Promise(() => {});
    };
    vi.useFakeTimers({ toFake: ["setTimeout"] });
    const silent = await check(stall).finally(() => vi.useRealTimers());
    expect(silent).toEqual([503, "The database is away. It did not answer within 8 s."]);
    expect(platform.errors.splice(0)).toEqual([
      "checking PostgreSQL: db.internal refused",
      "checking PostgreSQL: It did not answer within 8 s.",
    ]);
  });

  test.each([
    ["s3", "files"],
    ["dynamodb", "messages"],
    ["sqs", "queue"],
  ])("names %s alone when it fails", async (standIn, store) => {
    const user = await platform.signUp();
    platform.interfere(standIn, (_, response) => response.writeHead(403).end());
    const { healthy, stores } = await user.get("/status");
    expect([healthy, Object.keys(stores).filter((name) => !stores[name].healthy)]).toEqual([false, [store]]);
    expect(platform.errors.splice(0)).toContainEqual(expect.stringContaining(`checking ${stores[store].kind}`));
  });
});

describe("settings", () => {
  test("a change keeps what it leaves out, and stays in its workspace", async () => {
    const [user, other] = [await platform.signUp(), await platform.signUp()];
    const defaults = await user.get("/settings");
    await user.patch("/settings", { precision: "0.5", retentionDays: { logs: 7, reports: 30 } });
    const changed = await user.patch("/settings", { storeAdminMessages: false, retentionDays: { reports: null } });
    const retentionDays = { ...defaults.retentionDays, logs: 7 };
    expect(changed).toEqual({ ...defaults, precision: "0.5", storeAdminMessages: false, retentionDays });
    expect(await user.get("/settings")).toEqual(changed);
    expect(await other.get("/settings")).toEqual(defaults);

    for (const [change, place] of [
      [{ precision: "-1" }, "precision"],
      [{ failUnexpected: "Y", retentionDays: { logs: 0 } }, "retentionDays.logs"],
      [{ precison: "1" }, "precison"],
    ]) {
      const answer = await user.request("PATCH", "/settings", change);
      expect(answer).toMatchObject(refusal(400, "invalid_request"));
      expect(answer.body.error.message).toContain(place);
    }
    expect(await user.get("/settings")).toEqual(changed);
  });

  test("precision and fail unexpected decide verdicts, unless the run gives its own", async () => {
    const user = await platform.signUp();
    const quote = "#message_type: Quote | QuoteID";
    const cases = {
      close: `send | ${quote}: a | BidPx: 10.004\nreceive | ${quote}: a | BidPx: 10 | #timeout: 0`,
      extra: `send | ${quote}: b | BidPx: 10\nreceive | ${quote}: b | #timeout: 0`,
    };
    const verdicts = async (options) => (await user.run(cases, { options })).verdicts;
    expect(await verdicts()).toEqual({ close: "FAILED", extra: "PASSED" });
    await user.patch("/settings", { precision: "0.01", failUnexpected: "Y", similarOrder: "arrival" });
    const run = await user.run(cases);
    expect(run.verdicts).toEqual({ close: "PASSED", extra: "FAILED" });
    expect(run.options).toMatchObject({ precision: "0.01", failUnexpected: "Y", similarOrder: "arrival" });
    expect(await verdicts({ precision: "1e-10", failUnexpected: "N" })).toEqual({ close: "FAILED", extra: "PASSED" });
  }, 90_000);
});

describe("the audit log", () => {
  const linesOf = async (user, query = "") =>
    (await user.list(`/audit-events${query}`, 2))
      .map(({ priority, actor, action, detail, outcome }) =>
        [priority, actor.name, action, outcome, detail].join(" | "),
      )
      .reverse();

  test("says who did what and who was refused, and leaves out reads and faulty requests", async () => {
    const admin = await platform.signUp();
    const viewer = await newMember(platform, admin, "viewer");
    const key = await admin.withKey("admin");
    await key.post("/environments", { name: "uat" });
    await key.request("POST", "/environments", { name: "uat" });
    await key.get("/environments");
    await viewer.request("PATCH", "/settings", { precision: "9" });
    await admin.patch("/settings", { precision: "0.5" });
    await platform.caller().request("POST", "/auth/sign-in", { email: viewer.email, password: "wrong horse" });
    await viewer.post("/auth/sign-out");

    const all = [
      `INFO | ${admin.email} | Sign up | done | `,
      `WARN | ${admin.email} | Invite a member | done | ${viewer.email}, as viewer`,
      `WARN | ${viewer.email} | Join the workspace | done | As viewer, invited by ${admin.email}`,
      `INFO | ${viewer.email} | Sign up | done | `,
      `WARN | ${admin.email} | Make an API key | done | admin key, as admin`,
      "INFO | admin key | Make an environment | done | uat",
      `WARN | ${viewer.email} | Change the settings | refused | The role is viewer`,
      `WARN | ${admin.email} | Change the settings | done | precision: "1e-10" to "0.5"`,
      `WARN | ${viewer.email} | Sign in | refused | Wrong password`,
      `INFO | ${viewer.email} | Sign out | done | `,
    ];
    expect(await linesOf(admin)).toEqual(all);
    expect(await linesOf(admin, "?priority=WARN")).toEqual(all.filter((line) => line.startsWith("WARN")));
    expect(await linesOf(admin, `?actorId=${viewer.id}`)).toEqual([2, 3, 6, 8, 9].map((index) => all[index]));
    const events = (await admin.list("/audit-events")).reverse();
    expect(await linesOf(admin, `?from=${events[4].at}&to=${events[6].at}`)).toEqual(all.slice(4, 6));
    expect(events[5]).toMatchObject({ request: "POST /environments", address: "127.0.0.1", actor: { kind: "apiKey" } });
  });

  test("has its entry before the work is done, and marks a fault as an error", async () => {
    const user = await platform.signUp();
    const upload = await user.upload("m.csv", "#action");
    let fail: (error: Error) => void;
    const stalled = new Promise((_, reject) => {
      fail = reject;
    });
    const get = vi.spyOn(platform.stack.platform.storage.objects, "get").mockReturnValue(stalled);
    onTestFinished(() => get.mockRestore());
    const saving = user.request("POST", "/matrices", upload);
    await eventually(() => expect(get).toHaveBeenCalled());
    expect((await linesOf(user)).at(-1)).toBe(`INFO | ${user.email} | Save a matrix | started | `);
    fail(new Error("S3 is away"));
    expect(await saving).toMatchObject(refusal(500, "internal"));
    expect(await linesOf(user, "?priority=ERROR")).toEqual([`ERROR | ${user.email} | Save a matrix | failed | `]);
    expect(platform.errors.splice(0)).toHaveLength(1);
  });

  test("is kept for the days of its own workspace's retention", async () => {
    const [user, other] = [await platform.signUp(), await platform.signUp()];
    const age = ({ workspaceId }) =>
      platform.query`update audit_events set at = at - interval '2 days' where workspace_id = ${workspaceId}`;
    await other.patch("/settings", { retentionDays: { logs: 1 } });
    await age(user);
    await user.patch("/settings", { retentionDays: { audit: 3 } });
    for (const each of [user, other, other]) await age(each);
    await sweep(platform.stack.platform);
    expect(await user.list("/audit-events")).toMatchObject([{ detail: "retentionDays.audit: null to 3" }]);
    expect((await other.list("/audit-events")).at(-1).action).toBe("Sign up");
  });
});
