import { Webhook } from "standardwebhooks";
import { expect, onTestFinished, test } from "vitest";
import { storeLibrary } from "../functions/src/notifications/testing/small-library.ts";
import { Caller, eventually, seedDataFolder } from "../test-support/platform/index.ts";
import { startMailServer, startReceiver } from "../test-support/receivers.ts";
import { builtTarpon, startServer, useScratch } from "./testing/processes.ts";

const scratch = useScratch();

test("a completion outlives a SIGKILL in mid-delivery, and its repeat has the same id", {
  timeout: 180_000,
}, async () => {
  const [smtp, receiver, dataDir] = [await startMailServer(), await startReceiver(), await seedDataFolder(scratch())];
  onTestFinished(receiver.close);
  onTestFinished(smtp.close);
  async function serve() {
    const env = { SMTP_URL: smtp.url, MAIL_FROM: "tarpon@example.test" };
    const server = await startServer(builtTarpon, ["serve", "--port", "0", "--data-dir", dataDir, "--json"], { env });
    onTestFinished(server.kill);
    return server;
  }

  const first = await serve();
  const { apiKey } = JSON.parse(first.stdout);
  const before = new Caller(first.url, apiKey);
  await before.patch("/notifications/settings", { failedRecipients: ["qa@example.test"] });
  const { id, secret } = await before.post("/webhooks", { name: "CI", url: receiver.url, skipBigButtonRuns: true });
  receiver.answer = () => {};
  smtp.isSilent = true;
  const bigButton = await before.post("/big-buttons", { libraryId: (await storeLibrary(before)).id });
  await eventually(() => expect([receiver.requests.length, smtp.mails.length]).not.toContain(0));
  await first.crash();

  receiver.answer = (response) => response.end();
  smtp.isSilent = false;
  const after = new Caller((await serve()).url, apiKey);
  const [delivery, mails] = await eventually(async () => {
    const logs = [await after.list(`/webhooks/${id}/deliveries`), await after.list("/notifications/mails")];
    const sent = { deliveries: [{ state: "delivered" }] };
    expect(logs).toMatchObject([[{ state: "delivered" }], [sent, sent]]);
    return [logs[0][0], logs[1]];
  });

  expect(receiver.requests.length).toBeGreaterThan(1);
  for (const { body, headers } of receiver.requests) {
    expect(headers["webhook-id"]).toBe(delivery.eventId);
    expect(new Webhook(secret).verify(body, headers)).toMatchObject({ data: { id: bigButton.id, verdict: "FAILED" } });
  }
  expect(smtp.mails.length).toBeGreaterThan(2);
  expect(new Set(smtp.mails.map(({ subject, messageId }) => `${subject} ${messageId}`))).toEqual(
    new Set(mails.map(({ subject, deliveries }) => `${subject} <${deliveries[0].id}@example.test>`)),
  );
  expect(mails[0].subject).toBe("BB Notification: Big Button #1 failed: night");
});
