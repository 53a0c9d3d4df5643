import { randomUUID } from "node:crypto";
import { expect, onTestFinished, test } from "vitest";
import { refusal } from "../../../../test-support/platform/accounts.ts";
import { announceAction } from "../announce.ts";
import { listOf, scriptOf } from "./news.ts";
import { newScene } from "./scene.ts";

const SETTINGS = "/notifications/settings";

function act({ transaction }, action, verdict) {
  const bigButton = { id: randomUUID(), number: 7, library: "night" };
  const list = listOf("smoke", [
    scriptOf("orders", verdict),
    scriptOf("waiting", "FAILED", { status: null, failed: 0 }),
  ]);
  return transaction((tx) => announceAction(tx, bigButton, { action, level: "script", name: "orders", verdict }, list));
}

export function mailTests(platform, smtp) {
  const subjectsTo = (address) => smtp.to(address).map(({ subject }) => subject);
  const copiesIn = async ({ admin }) =>
    (await admin.list("/notifications/mails", 2)).toReversed().flatMap(({ deliveries }) => deliveries);

  test("goes to the recipients of its outcome, once each, with the subject, prefix and postfix", async () => {
    const scene = await newScene(platform);
    const [all, good, known, bad] = ["all", "good", "known", "bad"].map(scene.address);
    await scene.admin.patch(SETTINGS, {
      recipients: [all],
      passedRecipients: [good, all.toUpperCase()],
      conditionallyPassedRecipients: [known],
      failedRecipients: [bad],
    });
    await scene.admin.patch(SETTINGS, { subject: "Börse", prefix: "<b>Dear all</b>", postfix: "Q&A" });
    for (const verdict of ["PASSED", "CONDITIONALLY_PASSED", "FAILED"]) await scene.complete(verdict);
    await act(scene, "send_email", "PASSED");
    await act(scene, "interrupt", "PASSED");
    await scene.dispatch();
    expect(subjectsTo(good)).toEqual([
      "Börse: Big Button #7 passed: night",
      "Börse: Script orders passed in Big Button #7",
    ]);
    expect(subjectsTo(known)).toEqual(["Börse: Big Button #7 passed conditionally: night"]);
    expect(subjectsTo(bad)).toEqual([
      "Börse: Big Button #7 failed: night",
      "Börse: Script orders passed, and interrupted Big Button #7",
    ]);
    expect(subjectsTo(all)).toHaveLength(5);
    expect(smtp.to(good)[1].text).toMatch(/smoke \| orders \| EXECUTED \| 1 \| 0 \| 0 \| *\n\nQ&A/);
    const [{ text, html }] = smtp.to(bad);
    expect(text).toMatch(
      /^<b>Dear all<\/b>\n.*smoke \| one \| FINISHED \| 0 \| 0 \| 1\n.*orders \| EXECUTED.*\nQ&A\n/s,
    );
    expect(html).toMatch(/&lt;b&gt;Dear all&lt;\/b&gt;.*>orders<.*Q&amp;A/s);

    await scene.admin.patch(SETTINGS, { onCompletion: false });
    await scene.complete();
    await act(scene, "send_email", "FAILED");
    await scene.dispatch();
    expect(subjectsTo(all).slice(5)).toEqual(["Börse: Script orders failed in Big Button #7"]);
  });

  test("is retried for a busy mailbox, given up for an unknown one, and sent again with its Message-ID", async () => {
    const scene = await newScene(platform);
    const recipients = ["unknown", "busy", "fine"].map(scene.address);
    await scene.admin.patch(SETTINGS, { recipients });
    smtp.refusals.set(recipients[0], 550).set(recipients[1], 451);
    await scene.complete();
    await scene.dispatch();
    const copies = await copiesIn(scene);
    expect(copies.map(({ state, attempts }) => `${state}: ${attempts[0].detail}`)).toEqual([
      "failed: The mail server refused the recipient: 550 No such mailbox",
      "pending: The mail server refused the recipient: 451 No such mailbox",
      "delivered: Accepted by SMTP",
    ]);
    smtp.refusals.clear();
    await scene.makeDue();
    await scene.dispatch();
    const [{ id }] = await scene.admin.list("/notifications/mails?state=failed");
    const idsOf = () => recipients.map((address) => smtp.to(address).map(({ messageId }) => messageId));
    const expected = copies.map((copy) => `<${copy.id}@example.com>`);
    await scene.admin.post(`/notifications/mails/${id}/resend`);
    expect(idsOf()).toEqual(expected.map((messageId) => [messageId]));
    await scene.admin.patch(SETTINGS, { recipients: recipients.slice(2) });
    await scene.admin.post(`/notifications/mails/${id}/resend`);
    expect(idsOf()).toEqual([[expected[0]], [expected[1]], [expected[2], expected[2]]]);
  });

  test("is all that the outbox shows: no invitation and no password reset", async () => {
    const { admin, address } = await newScene(platform);
    expect(await admin.request("POST", "/notifications/test")).toMatchObject(refusal(409, "conflict"));
    await admin.post("/invitations", { email: address("guest") });
    await admin.post("/auth/forgot-password", { email: admin.email });
    await admin.patch(SETTINGS, { failedRecipients: [address("qa")] });
    expect(await admin.post("/notifications/test")).toMatchObject({ deliveries: [{ state: "delivered" }] });
    expect([subjectsTo(address("guest")).length, subjectsTo(address("qa"))]).toEqual([
      1,
      ["BB Notification: Test mail"],
    ]);
    expect(await admin.list("/notifications/mails")).toMatchObject([{ subject: "BB Notification: Test mail" }]);
  });

  test("has limits, at which a result waits and is not lost", async () => {
    const scene = await newScene(platform);
    const { admin, address } = scene;
    const { rateLimits } = platform.stack.platform;
    onTestFinished(() => void Object.assign(platform.stack.platform, { rateLimits }));
    const low = {
      newRecipientsPerWorkspace: 2,
      resultMailsPerWorkspace: 1,
      actionMailsPerWorkspace: 1,
      mailsByHandPerWorkspace: 1,
    };
    platform.stack.platform.rateLimits = { ...rateLimits, ...low };
    const refusalOf = async (change) => (await admin.request("PATCH", SETTINGS, change)).body.error.message;
    expect(await refusalOf({ recipients: ["a@b.test;c"] })).toBe('recipients.0: "a@b.test;c" is not an email address');
    expect(await refusalOf({ subject: "a\r\nBcc: b" })).toBe("subject: must not hold control characters");
    await admin.patch(SETTINGS, { recipients: [address("qa")] });
    expect(await refusalOf({ recipients: ["a", "b"].map(address) })).toMatch(/^Too many new recipients/);
    await admin.patch(SETTINGS, { failedRecipients: [address("qa")] });

    for (const _ of [1, 2]) await act(scene, "send_email", "FAILED");
    for (const _ of [1, 2]) await scene.complete();
    await scene.dispatch();
    const copies = await copiesIn(scene);
    expect(copies.map(({ state }) => state)).toEqual(["delivered", "failed", "delivered", "pending"]);
    expect(Date.parse(copies[3].nextAttemptAt) - Date.now()).toBeGreaterThan(23 * 3_600_000);
    await admin.post("/notifications/test");
    expect(await admin.request("POST", "/notifications/test")).toMatchObject(refusal(429, "rate_limited"));
    expect(smtp.to(address("qa"))).toHaveLength(3);
  });
}
