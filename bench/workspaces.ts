// Twenty workspaces run at once, each on its own runner, with the same names for everything. Each fails one case.
import assert from "node:assert";
import { caseSummarySchema, pageSchema } from "@tarpon/shared/contracts";
import { z } from "zod";
import { CountingVenue } from "../test-support/platform/venue.ts";
import { orderMatrix, startPlatform } from "./support/platform.ts";

const WORKSPACES = 20;
const ids = Array.from({ length: 10 }, (_, n) => `o${n}`);

const [platform, venue] = [await startPlatform(), await CountingVenue.start()];

/** Gives the way to run the workspace's matrix and check all that came of it. */
async function prepare(number: number): Promise<() => Promise<void>> {
  const [firm, wrong] = [`FIRM${number}`, ids[number % ids.length]];
  const workspace = await platform.addWorkspace(firm);
  const environmentId = await workspace.saveEnvironment(venue.client("client", firm));
  const matrixId = await workspace.saveMatrix(
    orderMatrix(ids.map((id) => ({ id, text: id === wrong ? "WRONG" : firm }))),
  );
  return async () => {
    const earlier = venue.ordersOf(firm).length;
    const run = await workspace.run(matrixId, environmentId, 1000);
    assert.deepEqual(
      [run.status, run.passed, run.failed, run.messages.complete],
      ["EXECUTED", ids.length - 1, 1, true],
    );
    const cases = await workspace.get(`/runs/${run.id}/cases`, pageSchema(caseSummarySchema));
    assert.deepEqual(
      cases.items.flatMap(({ id, status }) => (status === "FAILED" ? [id] : [])),
      [wrong],
    );
    assert.deepEqual(venue.ordersOf(firm).slice(earlier), ids);
    const { items } = await workspace.get(
      `/runs/${run.id}/messages`,
      pageSchema(z.object({ name: z.string(), raw: z.string() })),
    );
    assert.equal(items.filter(({ name }) => name !== "Logon").length, 2 * ids.length);
    assert(items.every(({ raw }) => raw.includes(`=${firm}\x01`)));
  };
}

async function seconds(runs: (() => Promise<void>)[]): Promise<number> {
  const start = performance.now();
  await Promise.all(runs.map((run) => run()));
  return (performance.now() - start) / 1000;
}

const runs = await Promise.all(Array.from({ length: WORKSPACES }, (_, number) => prepare(number)));
console.log(`${WORKSPACES} workspaces are ready.`);
console.log(`${WORKSPACES} at once, with their runners' starts: ${(await seconds(runs)).toFixed(1)} s`);
const [alone, together] = [await seconds(runs.slice(0, 1)), await seconds(runs)];
console.log(`Warm: ${together.toFixed(1)} s, or ${(together / alone).toFixed(1)} x one alone (${alone.toFixed(1)} s)`);
console.log("Every verdict, order and stored message was right.");
await platform.stop();
