// From POST /runs to the first order at the venue, on a runner that is alive and logged on.
import assert from "node:assert";
import { setTimeout as sleep } from "node:timers/promises";
import { meSchema } from "@tarpon/shared/contracts";
import { CountingVenue } from "../test-support/platform/venue.ts";
import { median, report } from "./support/measure.ts";
import { orderMatrix, startPlatform } from "./support/platform.ts";

const RUNS = 20;

const [platform, venue] = [await startPlatform(), await CountingVenue.start()];
const workspace = await platform.addWorkspace("bench");
const environmentId = await workspace.saveEnvironment(venue.client("client", "FIRM"));
const matrixId = await workspace.saveMatrix(
  orderMatrix(Array.from({ length: 10 }, (_, n) => ({ id: `o${n}`, text: "FIRM" }))),
);

async function millisToFirstOrder(): Promise<number> {
  const [heard, start] = [venue.from("FIRM", "D").length, performance.now()];
  assert.equal((await workspace.run(matrixId, environmentId, 250)).passed, 10);
  return (venue.from("FIRM", "D")[heard]?.at ?? Number.NaN) - start;
}

const cold = await millisToFirstOrder();
const [warm, plain]: [number[], number[]] = [[], []];
for (let done = 0; done < RUNS; done++) {
  await sleep(200);
  const start = performance.now();
  await workspace.get("/me", meSchema);
  plain.push(performance.now() - start);
  warm.push(await millisToFirstOrder());
}
assert.equal(venue.from("FIRM", "A").length, 1);
console.log(`Cold, with the runner's start and the logon: ${Math.round(cold)} ms`);
console.log(`Warm, median: ${Math.round(median(warm))} ms, or ${(median(warm) / median(plain)).toFixed(0)} x GET /me`);
report(`Warm, slowest of ${RUNS}, ms`, Math.max(...warm), { most: 1000 });
await platform.stop();
