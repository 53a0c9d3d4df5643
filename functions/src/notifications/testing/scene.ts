import { randomUUID } from "node:crypto";
import { Webhook } from "standardwebhooks";
import { onTestFinished } from "vitest";
import { startReceiver } from "../../../../test-support/receivers.ts";
import { inWorkspace } from "../../db/index.ts";
import { announceCompletion } from "../announce.ts";
import { dispatchNotifications } from "../index.ts";
import { listOf, scriptOf } from "./news.ts";

/** A new workspace on a platform that dispatches only when it is told to. */
export async function newScene(platform) {
  const admin = await platform.signUp();
  const { workspaceId } = admin;
  const transaction = (work) => inWorkspace(platform.stack.platform.database, workspaceId, work);
  // So that no later test's dispatcher finds this one's retries.
  onTestFinished(() => platform.query`delete from deliveries where workspace_id = ${workspaceId}`);
  return {
    admin,
    transaction,
    address: (name) => `${name}@${workspaceId}.test`,
    dispatch: (stopping = undefined) => dispatchNotifications(platform.stack.platform, stopping),
    /** As if every wait and lease were over. */
    makeDue: () => platform.query`update deliveries set due_at = now() where workspace_id = ${workspaceId}`,

    complete(verdict = "PASSED", bigButton = { id: randomUUID(), number: 7, library: "night" }) {
      const lists = [listOf("smoke", [scriptOf("orders", verdict)])];
      return transaction((tx) => announceCompletion(tx, bigButton, { status: "Finished", verdict }, lists));
    },

    /** A webhook with a `receiver` of its own. `events()` are those that the secret verifies. */
    async subscribe(options = {}) {
      const receiver = await startReceiver();
      onTestFinished(receiver.close);
      const webhook = await admin.post("/webhooks", { name: randomUUID(), url: receiver.url, ...options });
      const path = `/webhooks/${webhook.id}`;
      return {
        ...webhook,
        path,
        receiver,
        events: () => receiver.requests.map(({ body, headers }) => new Webhook(webhook.secret).verify(body, headers)),
        ids: () => receiver.requests.map(({ headers }) => headers["webhook-id"]),
        log: (query = "") => admin.list(`${path}/deliveries${query}`, 2),
        answerWith(status, headers = {}, body = "") {
          receiver.answer = (response) => response.writeHead(status, headers).end(body);
        },
      };
    },
  };
}
