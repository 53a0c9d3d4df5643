import { randomUUID } from "node:crypto";
import { MAX_WEBHOOKS } from "@tarpon/shared/contracts";
import { Webhook } from "standardwebhooks";
import { expect, test } from "vitest";
import { refusal } from "../../../../test-support/platform/accounts.ts";
import { eventually } from "../../../../test-support/platform/index.ts";
import { announce } from "../announce.ts";
import { MAX_ATTEMPTS } from "../back-off.ts";
import { removeOldNotifications } from "../retention.ts";
import { newScene } from "./scene.ts";

const detailsOf = ({ attempts }) => attempts.map(({ detail }) => detail);

export function webhookTests(platform) {
  test("gets only what it asked for, from its own workspace, since it was made", async () => {
    const [scene, other] = [await newScene(platform), await newScene(platform)];
    // As the first release wrote it.
    const run = {
      format: 1,
      number: 1,
      matrix: "m.csv",
      status: "EXECUTED",
      passed: 1,
      conditionallyPassed: 0,
      failed: 0,
    };
    const finish = (changes) => {
      const runId = randomUUID();
      return scene.transaction((tx) =>
        announce(tx, runId, { type: "run.finished", payload: { ...run, runId, ...changes } }),
      );
    };
    await finish({ matrix: "before any" });
    const all = await scene.subscribe();
    await finish({ matrix: "between" });
    const [runs, off] = [
      await scene.subscribe({ events: ["run.finished"], skipBigButtonRuns: true }),
      await scene.subscribe({ enabled: false }),
    ];
    await finish({ matrix: "part", bigButtonId: randomUUID(), conditionallyPassed: 1 });
    await finish({ matrix: "cut short", status: "INTERRUPTED" });
    await finish({ matrix: "empty", passed: 0 });
    await Promise.all([scene.complete(), other.complete()]);
    await scene.dispatch();
    const told = (webhook) => webhook.events().map(({ data }) => `${data.matrix ?? data.library} ${data.verdict}`);
    expect(told(all)).toEqual([
      "between PASSED",
      "part CONDITIONALLY_PASSED",
      "cut short FAILED",
      "empty FAILED",
      "night PASSED",
    ]);
    expect(told(runs)).toEqual(["cut short FAILED", "empty FAILED"]);
    expect(told(off)).toEqual([]);
    expect(await platform.query`select id from outbox where dispatched_at is null`).toEqual([]);
  });

  test("is retried with the same id and body, until it is given up and redelivered", async () => {
    const scene = await newScene(platform);
    const webhook = await scene.subscribe();
    webhook.answerWith(503, { "retry-after": "600" }, `Back\0soon ${"x".repeat(1e6)}`);
    await scene.complete();
    await scene.dispatch();
    await scene.dispatch();
    const [waiting] = await webhook.log("?state=pending");
    expect(detailsOf(waiting)).toEqual([`503 Service Unavailable: Back soon ${"x".repeat(290)}`]);
    expect(Date.parse(waiting.nextAttemptAt) - Date.parse(waiting.attempts[0].at)).toBeGreaterThanOrEqual(600_000);

    for (let more = 0; more < MAX_ATTEMPTS; more++) await scene.makeDue().then(() => scene.dispatch());
    expect(await webhook.log()).toMatchObject([
      { state: "failed", nextAttemptAt: null, attempts: { length: MAX_ATTEMPTS } },
    ]);

    webhook.answerWith(204);
    const again = await scene.admin.post(`${webhook.path}/deliveries/${waiting.id}/redeliver`);
    expect([again.state, detailsOf(again).at(-1)]).toEqual(["delivered", "204 No Content"]);
    expect(webhook.ids()).toEqual(Array(MAX_ATTEMPTS + 1).fill(waiting.eventId));
    expect(webhook.events()).toEqual(Array(MAX_ATTEMPTS + 1).fill(JSON.parse(again.body)));
  });

  test("follows no redirect, says why it cannot connect, and is switched off by 410", async () => {
    const scene = await newScene(platform);
    const [webhook, elsewhere] = [await scene.subscribe(), await scene.subscribe()];
    const testOf = async ({ path }) => {
      const delivery = await scene.admin.post(`${path}/test`);
      return `${delivery.state}: ${detailsOf(delivery)}`;
    };
    webhook.answerWith(307, { location: elsewhere.url });
    expect(await testOf(webhook)).toBe(`failed: 307 Temporary Redirect to ${elsewhere.url}. No redirect is followed`);
    expect(elsewhere.receiver.requests).toEqual([]);
    webhook.receiver.answer = (response) => response.destroy();
    expect(await testOf(webhook)).toBe("failed: Not delivered: the receiver closed the connection without an answer");
    await scene.admin.patch(elsewhere.path, { url: elsewhere.url.replace("http:", "https:") });
    expect(await testOf(elsewhere)).toBe("failed: Not delivered: the receiver does not speak TLS on that port");
    await scene.admin.patch(elsewhere.path, { url: elsewhere.url.replace("127.0.0.1", "localhost") });
    expect(await testOf(elsewhere)).toBe("delivered: 200 OK");
    webhook.answerWith(410);
    expect(await testOf(webhook)).toBe("failed: 410 Gone, so the webhook was switched off");
    expect(await scene.admin.request("POST", `${webhook.path}/test`)).toMatchObject(refusal(409, "conflict"));
  });

  test("that is slow holds up no other, and is due again once its dispatcher has stopped or died", async () => {
    const scene = await newScene(platform);
    const [slow, quick] = [await scene.subscribe(), await scene.subscribe()];
    slow.receiver.answer = () => {};
    await scene.complete();
    const stopping = new AbortController();
    const dispatching = scene.dispatch(stopping.signal);
    await eventually(() => expect([slow.ids().length, quick.ids().length]).toEqual([1, 1]));
    await scene.complete();
    await eventually(async () => expect(await quick.log("?state=delivered")).toHaveLength(2));
    const [, held] = await slow.log();
    expect(held).toMatchObject({ state: "pending", attempts: [] });
    expect(await scene.admin.request("POST", `${slow.path}/deliveries/${held.id}/redeliver`)).toMatchObject(
      refusal(409, "conflict"),
    );

    // Another instance leaves the leased one alone until its lease has run out.
    slow.answerWith(200);
    await scene.dispatch();
    expect(slow.ids()).toEqual(quick.ids());
    await scene.makeDue();
    await scene.dispatch();
    expect(slow.ids()).toEqual([...quick.ids(), held.eventId]);
    stopping.abort();
    await dispatching;
    expect((await slow.log()).map(({ state }) => state)).toEqual(["delivered", "delivered"]);
  });

  test("gets each event once from four dispatchers, and a completion once however often it is announced", async () => {
    const scene = await newScene(platform);
    const webhooks = [await scene.subscribe(), await scene.subscribe()];
    const bigButtons = Array.from({ length: 15 }, (_, number) => ({ id: randomUUID(), number, library: "night" }));
    await Promise.all([...bigButtons, ...bigButtons].map((bigButton) => scene.complete("FAILED", bigButton)));
    await Promise.all([1, 2, 3, 4].map(() => scene.dispatch()));
    for (const webhook of webhooks) {
      expect(
        webhook
          .events()
          .map(({ data }) => data.id)
          .sort(),
      ).toEqual(bigButtons.map(({ id }) => id).sort());
    }
  });

  test("shows its secret once, stores it sealed, and signs with the old one for a while", async () => {
    const scene = await newScene(platform);
    const { path, secret, receiver } = await scene.subscribe();
    const stored = [
      await scene.admin.get(path),
      await platform.query`select * from webhooks`,
      await scene.admin.list("/audit-events"),
    ];
    expect(JSON.stringify(stored)).not.toContain(secret.slice(6));
    async function accepted(...secrets) {
      await scene.admin.post(`${path}/test`);
      const { body, headers } = receiver.requests.at(-1);
      const verdicts = await Promise.allSettled(secrets.map(async (each) => new Webhook(each).verify(body, headers)));
      return verdicts.map(({ status }) => status === "fulfilled");
    }
    const second = (await scene.admin.post(`${path}/secret`, {})).secret;
    expect(await accepted(secret, second)).toEqual([true, true]);
    await platform.query`update webhooks set old_secret_until = now() - interval '1 second'`;
    expect(await accepted(secret, second)).toEqual([false, true]);
    const third = (await scene.admin.post(`${path}/secret`, { keepOld: false })).secret;
    expect(await accepted(second, third)).toEqual([false, true]);
  });

  test("is refused with the reason", async () => {
    const { admin } = await newScene(platform);
    const add = async (changes) => {
      const webhook = { name: randomUUID(), url: "https://receiver.invalid/", enabled: false, ...changes };
      return (await admin.request("POST", "/webhooks", webhook)).body.error?.message;
    };
    expect(await add({ url: "ftp://receiver.invalid/" })).toMatch(/^url: must be an address such as/);
    expect(await add({ url: "https://u:p@receiver.invalid/" })).toMatch(/^url: must not hold a user name/);
    expect(await add({ url: `${platform.stack.url}/api` })).toBe(
      "url: a webhook may not go to the platform's own servers",
    );
    expect(await add({ events: [] })).toBe("events: must name at least one event");
    for (let made = 0; made < MAX_WEBHOOKS; made++) expect(await add({ name: `hook ${made}` })).toBeUndefined();
    expect(await add({ name: "hook 0" })).toBe("There is already a webhook named hook 0.");
    expect(await add({})).toBe("A workspace may have 20 webhooks. Delete one first.");
  });

  test("keeps its log for 30 days, as the outbox does, and what is pending for longer", async () => {
    const scene = await newScene(platform);
    const { admin } = scene;
    await admin.patch("/notifications/settings", { recipients: [scene.address("qa")] });
    const webhook = await scene.subscribe();
    await scene.complete();
    await scene.dispatch();
    webhook.answerWith(500);
    await scene.complete();
    await scene.dispatch();
    async function keptAfter(days) {
      const [ago, id] = [new Date(Date.now() - days * 86_400_000), admin.workspaceId];
      await platform.query`update deliveries set finished_at = ${ago} where workspace_id = ${id} and state <> 'pending'`;
      await platform.query`update mails set created_at = ${ago} where workspace_id = ${id}`;
      await platform.query`update outbox set dispatched_at = ${ago} where workspace_id = ${id}`;
      await removeOldNotifications(platform.stack.platform);
      const news = await platform.query`select id from outbox where workspace_id = ${id}`;
      return [
        (await webhook.log()).map(({ state }) => state),
        (await admin.list("/notifications/mails")).length,
        news.length,
      ];
    }
    expect(await keptAfter(29)).toEqual([["pending", "delivered"], 2, 2]);
    expect(await keptAfter(31)).toEqual([["pending"], 0, 0]);
  });
}
