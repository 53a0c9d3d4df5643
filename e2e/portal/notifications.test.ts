import { Webhook } from "standardwebhooks";
import { describe, expect, onTestFinished, test } from "vitest";
import { storeLibrary } from "../../functions/src/notifications/testing/small-library.ts";
import { hasChromium } from "../../test-support/needs.ts";
import { startReceiver } from "../../test-support/receivers.ts";
import { button, chooseFromMenu, confirm, heading, inspect, MARKUP, rowOf, usePortal } from "../testing/portal.ts";

describe.runIf(hasChromium())("notifications", { timeout: 180_000 }, () => {
  const visit = usePortal();

  test("mail settings are checked and saved, and a test mail and a result show in the outbox", async () => {
    const { page, user } = await visit();
    const libraryId = (await storeLibrary(user)).id;
    await page.goto("/configuration/notifications/?tab=outbox");
    await heading(page, "No mail yet");
    await page.getByRole("navigation", { name: "Notifications" }).getByRole("link", { name: "Settings" }).click();
    await page.getByText("No mail server is set up").waitFor();
    await page.getByLabel("Always").fill("qa@example.test; lead");
    await page.getByLabel("Prefix").fill(MARKUP);
    await button(page, "Save").click();
    await page.getByText('"lead" is not an email address.').waitFor();
    await inspect(page, "mail-settings");
    await page.getByLabel("Always").fill("qa@example.test; lead@example.test");
    await button(page, "Save").click();
    await button(page, "Discard").waitFor({ state: "detached" });
    const recipients = ["qa@example.test", "lead@example.test"];
    expect(await user.get("/notifications/settings")).toMatchObject({ recipients, prefix: MARKUP });

    await user.post("/big-buttons", { libraryId });
    await button(page, "Send a test mail").click();
    await heading(page, "BB Notification: Test mail");
    await page.frameLocator("iframe").getByText(MARKUP).waitFor();
    await button(page, "Send again").click();
    await page.getByText("Tried the mail again.").waitFor();
    await page.getByRole("link", { name: "Outbox" }).click();
    const result = rowOf(page, "Big Button #1 failed: night");
    await result
      .filter({ hasText: recipients.join(", ") })
      .getByText("Kept here")
      .waitFor();
    await inspect(page, "outbox");
    await result.getByRole("link").click();
    const link = page.frameLocator("iframe").getByRole("link", { name: "Open the Big Button" });
    await link.waitFor();
    await inspect(page, "mail");
    const [opened] = await Promise.all([page.context().waitForEvent("page"), link.click()]);
    await heading(opened, "night");
  });

  test("a webhook is added, fails, is redelivered, gets a new secret and is deleted", async () => {
    const { page, user } = await visit();
    const receiver = await startReceiver();
    onTestFinished(receiver.close);
    const dialog = page.getByRole("dialog");
    async function takeSecret() {
      const secret = await dialog.getByText(/^whsec_/).textContent();
      await button(dialog, "Done").click();
      return secret;
    }
    const lastEvent = (secret) =>
      new Webhook(secret).verify(receiver.requests.at(-1).body, receiver.requests.at(-1).headers);

    await page.goto("/configuration/webhooks/");
    await heading(page, "No webhooks yet");
    await button(page, "New webhook").click();
    await dialog.getByLabel("Name").fill("Release pipeline");
    await dialog.getByLabel("URL").fill("ci.example.test");
    await button(dialog, "Add webhook").click();
    await dialog.getByText(/^Must be an address such as/).waitFor();
    await inspect(page, "webhook-new");
    await dialog.getByLabel("URL").fill(receiver.url);
    await button(dialog, "Add webhook").click();
    const secret = await takeSecret();

    receiver.answer = (response) => response.writeHead(502).end(MARKUP);
    await user.run({ T1: "send | Headline: Hello" });
    await rowOf(page, "Release pipeline").getByText("Retrying").waitFor();
    await inspect(page, "webhooks");
    await page.getByRole("link", { name: "Release pipeline" }).click();
    await rowOf(page, `502 Bad Gateway: ${MARKUP}`).click();
    const details = page.getByRole("region", { name: "Delivery" });
    await details.getByText(receiver.requests[0].headers["webhook-id"]).waitFor();
    await inspect(page, "webhook-log");
    receiver.answer = (response) => response.end();
    await button(details, "Redeliver").click();
    await rowOf(page, "Run #1, matrix.csv: Passed").getByText("Delivered").waitFor();
    expect(lastEvent(secret)).toMatchObject({ type: "run.finished", data: { number: 1, verdict: "PASSED" } });

    await chooseFromMenu(page, "Release pipeline", "Replace the secret");
    await button(dialog, "Replace secret").click();
    const replaced = await takeSecret();
    await button(page, "Send a test event").click();
    await rowOf(page, "Test event").getByText("Delivered").waitFor();
    expect(lastEvent(replaced).type).toBe("webhook.test");
    await chooseFromMenu(page, "Release pipeline", "Delete");
    await confirm(page, "Delete");
    await heading(page, "No webhooks yet");
  });

  test("a schedule shows its next times as it is typed, and is edited, switched off and deleted", async () => {
    const { page, user } = await visit({ refusals: [400] });
    const dialog = page.getByRole("dialog");
    await storeLibrary(user);
    await page.goto("/big-button/schedules/");
    await heading(page, "No schedules yet");
    await button(page, "New schedule").click();
    await dialog.getByLabel("Name").fill("Nightly");
    await dialog.getByLabel("Time zone").fill("Asia/Tokyo");
    await dialog.getByLabel("Cron").fill("61 2 * * *");
    await dialog.getByText("Invalid value for minute: 61.").waitFor();
    await dialog.getByLabel("Cron").fill("30 2 29 2 *");
    await dialog
      .getByRole("listitem")
      .filter({ hasText: /29 Feb.* 02:30/ })
      .nth(4)
      .waitFor();
    await inspect(page, "schedule-new");
    await button(dialog, "Add schedule").click();
    await rowOf(page, "Nightly").getByText("At 02:30, on day 29 of the month").waitFor();

    await chooseFromMenu(page, "Nightly", "Edit");
    await dialog.getByLabel("Tags").fill("leap, night");
    await button(dialog, "Save").click();
    await dialog.waitFor({ state: "detached" });
    await chooseFromMenu(page, "Nightly", "Switch off");
    await rowOf(page, "Nightly").getByText("Off", { exact: true }).waitFor();
    const [schedule] = await user.list("/schedules");
    expect(schedule).toMatchObject({ timeZone: "Asia/Tokyo", tags: ["leap", "night"], enabled: false });

    // No test can wait for a due time, so the page is shown the answer that it would then get.
    const [lastDueAt, fault] = [new Date().toISOString(), "Its library has been deleted."];
    const json = {
      items: [{ ...schedule, enabled: true, nextTimes: [lastDueAt], lastDueAt, fault }],
      nextCursor: null,
    };
    await page.route("**/api/v1/schedules?*", (route) => route.fulfill({ json }));
    await page.reload();
    await page.getByRole("alert").getByText(fault).waitFor();
    await rowOf(page, "Nightly").getByText("Not started").waitFor();
    await page.goto("/statistics/");
    await page.getByRole("alert").getByRole("link", { name: "Nightly" }).click();
    await page.unrouteAll();
    await chooseFromMenu(page, "Nightly", "Delete");
    await confirm(page, "Delete");
    await heading(page, "No schedules yet");
  });
});
