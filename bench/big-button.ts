// Runs one library that mostly waits on one executor, then on four.
// Usage: node bench/run.mjs big-button [SECONDS that a script waits] [cold]
// With `cold`, the times include starting the runners' processes.
import assert from "node:assert";
import { textFile, zip } from "@tarpon/shared/files";
import { writeServiceFile } from "@tarpon/shared/services";
import { CountingVenue } from "../test-support/platform/venue.ts";
import { report } from "./support/measure.ts";
import { orderMatrix, startPlatform } from "./support/platform.ts";

const IS_COLD = process.argv[3] === "cold";
const WAIT_SECONDS = Number(process.argv[2] ?? 10);
const [LISTS, SCRIPTS_PER_LIST] = [4, 2];

const [platform, venue] = [await startPlatform(), await CountingVenue.start()];

const numbered = (prefix: string, count: number) => Array.from({ length: count }, (_, n) => `${prefix}${n}`);
const scriptsOf = (list: string) => numbered(`${list}_`, SCRIPTS_PER_LIST);

/** Each list has a FIX session of its own, and each script trades once and then waits. */
function libraryOf(executors: number, lists: string[], waitSeconds: number): Uint8Array {
  const wait = `\nwait,Test case start\n,Sleep,,,${waitSeconds * 1000}\n,Test case end`;
  const rows = [
    "item,name,path,services,start_mode",
    "Executor List",
    ...numbered("Executor,box", executors),
    ...lists.flatMap((list) => [
      `Service List,${list},,,LIST`,
      `Service,,${list}.xml`,
      `Script List,${list},,${list}`,
      ...scriptsOf(list).map((id) => `Script,,${id}.csv`),
    ]),
  ];
  return zip([
    textFile("library.csv", rows.join("\n")),
    ...lists.flatMap((list) => [
      { ...writeServiceFile(venue.client("client", list)), name: `${list}.xml` },
      ...scriptsOf(list).map((id) => textFile(`${id}.csv`, orderMatrix([{ id, text: list }]) + wait)),
    ]),
  ]);
}

async function secondsOn(executors: number): Promise<number> {
  const lists = numbered(`ON${executors}L`, LISTS);
  const workspace = await platform.addWorkspace(`On ${executors}`);
  if (!IS_COLD) {
    const warmUp = libraryOf(executors, numbered(`WARM${executors}L`, executors), 0.5);
    await workspace.runLibrary(await workspace.saveLibrary(warmUp), 100);
  }
  const libraryId = await workspace.saveLibrary(libraryOf(executors, lists, WAIT_SECONDS));
  const start = performance.now();
  const { outcome, passed, warnings } = await workspace.runLibrary(libraryId, 100);
  const seconds = (performance.now() - start) / 1000;
  assert.deepEqual([outcome, passed, warnings], ["PASSED", 2 * LISTS * SCRIPTS_PER_LIST, []]);
  for (const list of lists) assert.deepEqual(venue.ordersOf(list), scriptsOf(list));
  const waiting = (LISTS * SCRIPTS_PER_LIST * WAIT_SECONDS) / executors;
  console.log(`On ${executors}: ${seconds.toFixed(1)} s, of which ${(seconds - waiting).toFixed(1)} s was not waiting`);
  return seconds;
}

report("Times sooner on four runners than on one", (await secondsOn(1)) / (await secondsOn(4)), { least: 3.5 });
await platform.stop();
