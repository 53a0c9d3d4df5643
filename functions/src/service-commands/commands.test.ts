import { randomUUID } from "node:crypto";
import { expect, test } from "vitest";
import { Caller, LOOP, usePlatform } from "../../../test-support/platform/index.ts";

// The test plays the runner, so that it decides when a command is taken and how it ends.

const platform = usePlatform();

async function office() {
  const user = await platform.signUp();
  const { id: runnerId, token } = await user.post("/runners", { name: "office" });
  const { id } = await user.environment("lab", [LOOP, { ...LOOP, name: "other" }]);
  const path = `/environments/${id}`;
  await user.patch(path, { runnerId });
  const runner = new Caller(user.origin, token);
  const processId = randomUUID();
  const connect = () => runner.post("/runner/session", { processId, version: "1" });
  await connect();
  async function take() {
    const leaseToken = randomUUID();
    const { order } = await runner.post("/runner/claim", { leaseToken, processId, runIds: [], scopes: [] });
    const finish = (failures) => runner.post(`/runner/commands/${order.id}`, { leaseToken, failures, sessions: [] });
    return order && { ...order, finish };
  }
  const give = (action, ...services) => user.post(`${path}/${action}?wait=0`, { services });
  return { user, runnerId, path, connect, take, give, leave: () => runner.post("/runner/leave", { processId }) };
}

test("a start that a restart has overtaken does not undo it by failing", async () => {
  const { user, path, take, give } = await office();
  await give("start", "loop");
  const first = await take();
  await give("stop", "loop");
  await give("start", "loop");
  await first.finish([{ service: "loop", message: "It was stopped." }]);
  expect(await user.get(`${path}/services/loop`)).toMatchObject({ keepUp: true, status: "CREATED" });
});

test("a service can be stopped while its start waits for a runner that has gone", async () => {
  const { user, connect, take, give, leave } = await office();
  const start = await give("start", "loop", "other");
  await leave();
  expect((await give("stop", "loop")).state).toBe("DONE");
  expect((await user.get(`/service-commands/${start.id}?wait=0`)).state).toBe("FAILED");
  await connect();
  expect(await take()).toMatchObject({ action: "start", names: ["other"] });
  expect(await take()).toBeNull();
});

test("a revoked runner is named as such, and takes no further environment", async () => {
  const { user, runnerId, give } = await office();
  await user.post(`/runners/${runnerId}/revoke`);
  await expect(give("start", "loop")).rejects.toThrow(/409.*was revoked/);
  const { id } = await user.environment("second", []);
  await expect(user.patch(`/environments/${id}`, { runnerId })).rejects.toThrow(/409.*was revoked/);
});
