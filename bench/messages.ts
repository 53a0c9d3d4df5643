// A hosted runner receives 20,000 fills a second over FIX for a minute and stores them; then one order is searched for.
// Usage: node bench/run.mjs messages [SECONDS] [in-run]. Without `in-run` the fills come between runs. Linux only.
import assert from "node:assert";
import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import type { IncomingMessage } from "node:http";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { expandChunk, messagesOfChunk } from "@tarpon/shared/storage";
import { startStack } from "../cli/src/stack/index.ts";
import { screenRequests } from "../cli/src/stack/servers.ts";
import { messageStreams, runners } from "../functions/src/db/schema/index.ts";
import { clOrdIdOf, startDropCopy } from "./support/drop-copy.ts";
import { median, report } from "./support/measure.ts";

const PER_SECOND = 20_000;
const seconds = Number(process.argv[2] ?? 60);
const isInRun = process.argv[3] === "in-run";
const total = PER_SECOND * seconds;

// This file runs from bench/dist.
const root = fileURLToPath(new URL("../..", import.meta.url));
const dist = join(root, "bench/dist/cli");
execFileSync(process.execPath, [join(root, "cli/build.mjs")], { env: { ...process.env, TARPON_DIST: dist } });
const folder = mkdtempSync(join(tmpdir(), "tarpon-bench-"));
const venue = await startDropCopy();
const stack = await startStack({
  port: 0,
  dataDir: join(folder, "data"),
  portalDir: folder,
  demoDir: folder,
  command: [...process.execArgv, join(dist, "tarpon.js")],
  logError: (doing, error) => console.error(doing, error),
});

async function api(method: string, path: string, body?: object) {
  const headers = { authorization: `Bearer ${stack.apiKey}`, "content-type": "application/json" };
  const response = await fetch(`${stack.url}/api/v1${path}`, { method, headers, body: JSON.stringify(body) });
  assert(response.ok, response.ok ? "" : await response.text());
  return response.json();
}

type Item = Record<string, { S?: string; N?: string; B?: string }>;

/** As DynamoDB charges: each item's names and values, rounded up to a kilobyte. */
function unitsOf(item: Item): number {
  const sizes = Object.entries(item).map(
    ([name, { S, N, B }]) => name.length + Buffer.byteLength(B ?? S ?? N ?? "", B ? "base64" : "utf8"),
  );
  return Math.ceil(sizes.reduce((sum, size) => sum + size) / 1024);
}

let writeUnits = 0;
function meterWrites(request: IncomingMessage): void {
  if (!/Write|Put|Update|Delete/.test(String(request.headers["x-amz-target"]))) return;
  const pieces: Buffer[] = [];
  request.on("data", (piece) => pieces.push(piece));
  request.on("end", () => {
    const body = Buffer.concat(pieces);
    const batch: { PutRequest: { Item: Item } }[] | undefined = JSON.parse(body.toString()).RequestItems?.tarpon;
    writeUnits +=
      batch?.reduce((sum, { PutRequest }) => sum + unitsOf(PutRequest.Item), 0) ?? Math.ceil(body.length / 1024);
  });
}

/** Leaves the client logged on. In a run, each case is a second's sleep. */
async function connect(): Promise<void> {
  const { id } = await api("POST", "/environments", { name: "bench" });
  const settings = {
    ...{ beginString: "FIX.4.4", dictionaryName: "FIX_4_4", senderCompID: "CLIENT", targetCompID: "VENUE" },
    ...{
      socketConnectHost: "127.0.0.1",
      socketConnectPort: `${venue.port}`,
      heartBtInt: "300",
      resetSeqNumFlag: "true",
    },
  };
  await api("PUT", `/environments/${id}/services/client`, { type: "FIX-Client", settings });
  const sleeps = "Test case start,,,\nSleep,1000,,\nTest case end,,,\n".repeat(isInRun ? seconds + 2 : 0);
  const body = `#action,#timeout,#service_name,#message_type\nTest case start,,,\nsend,,client,Heartbeat\nTest case end,,,\n${sleeps}`;
  const upload = await api("POST", "/uploads", { fileName: "wait.csv", size: body.length });
  await fetch(new URL(upload.url, stack.url), { method: "PUT", body });
  let run = await api("POST", "/runs", { matrix: { uploadId: upload.id }, environment: { id } });
  for (; run.state !== "FINISHED" && !(isInRun && run.currentCase); await sleep(50))
    run = await api("GET", `/runs/${run.id}`);
  assert.deepEqual(run.problems, []);
}

async function search(query: string, limit = 1000) {
  const start = performance.now();
  const items: { fields: { ClOrdID: string } }[] = [];
  for (let cursor: string | null | undefined; cursor !== null && items.length < limit; ) {
    const page = await api("POST", "/messages/search", { query, limit, cursor });
    assert.deepEqual(page.gaps, []);
    items.push(...page.items);
    cursor = page.nextCursor;
  }
  return { items, seconds: (performance.now() - start) / 1000 };
}

async function secondsToFind(number: number, queryFor: (id: string) => string): Promise<number> {
  const { items, seconds } = await search(queryFor(clOrdIdOf(number)));
  assert.deepEqual(
    items.map(({ fields }) => fields.ClOrdID),
    [clOrdIdOf(number)],
  );
  return seconds;
}

/** Reads every message back, since a tally is only the runner's word. */
async function countDistinct(): Promise<number> {
  const { database, storage } = stack.platform;
  const seen = new Set<number>();
  for (const { id, workspaceId, chunks } of await database.select().from(messageStreams)) {
    const address = { workspaceId, streamId: id };
    for await (const head of storage.messages.read(address, { until: chunks })) {
      const text = await expandChunk((await storage.messages.dataOf(address, head)) as Uint8Array);
      for (const { fields } of messagesOfChunk(text)) seen.add(Number(String(fields.ClOrdID).split("-")[2]));
    }
  }
  seen.delete(Number.NaN);
  return seen.size;
}

/** Linux counts it in hundredths of a second, for all threads together. */
function cpuSeconds(pid: string): number {
  const [user, system] = readFileSync(`/proc/${pid}/stat`, "utf8").split(") ")[1]?.split(" ").slice(11) ?? [];
  return (Number(user) + Number(system)) / 100;
}

const residentMegabytes = (pid: string) =>
  Number(/VmRSS:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, "utf8"))?.[1]) / 1024;

async function store(): Promise<void> {
  const [runner] = await stack.platform.database.select().from(runners);
  const pid = String(stack.launcher.processOf(runner?.id ?? "")?.pid);
  const megabytes: number[] = [];
  const sampling = setInterval(() => megabytes.push(residentMegabytes(pid)), 500);
  const [start, cpuBefore] = [performance.now(), cpuSeconds(pid)];
  await venue.send(total, PER_SECOND);
  const isLast = async () =>
    (await search("msg_name = 'ExecutionReport'", 1)).items[0]?.fields.ClOrdID === clOrdIdOf(total);
  while (!(await isLast()) && performance.now() - start < 3000 * seconds) await sleep(400);
  const late = (performance.now() - start) / 1000 - seconds;
  clearInterval(sampling);
  const quarter = (index: number) =>
    median(megabytes.slice((megabytes.length * index) / 4, (megabytes.length * (index + 1)) / 4));
  console.log(
    `${total} fills of ${Math.round(venue.bytesSent() / total)} bytes, ${isInRun ? "in a run" : "between runs"}`,
  );
  report(`Seconds until the last was searchable, past the ${seconds} of sending`, late, { most: 3 });
  report("Runner's CPU, in cores", (cpuSeconds(pid) - cpuBefore) / seconds, { most: 1 });
  report("Messages lost", total - (await countDistinct()), { most: 0 });
  report("Write units a message", writeUnits / total, { most: 0.1 });
  report("Runner's peak memory, MB", Math.max(...megabytes), { most: 400 });
  report("Runner's memory in the last quarter, over that in the second", quarter(3) / quarter(1), { most: 1.15 });
}

async function find(): Promise<void> {
  const times: number[] = [];
  for (const share of [0, 0.25, 0.5, 0.75, 1])
    times.push(await secondsToFind(Math.max(1, total * share), (id) => `ClOrdID = '${id}'`));
  report("Seconds to find one order by field, the slowest of five", Math.max(...times), { most: 2 });
  const byText = await secondsToFind(total / 2, (id) => `human_msg LIKE '%${id};%'`);
  // No index helps with a range, and the search ends at its match, a tenth of the way back.
  const id = clOrdIdOf(total - total / 10);
  const tenth = await search(`ClOrdID BETWEEN '${id}' AND '${id}'`, 1);
  assert.equal(tenth.items.length, 1);
  console.log(`Seconds by LIKE: ${byText.toFixed(2)}; to decode a tenth of the messages: ${tenth.seconds.toFixed(2)}`);
  report("Time by field, over that of decoding a tenth", median(times) / tenth.seconds, { most: 1 });
}

try {
  await connect();
  screenRequests(stack.standIns.servers.dynamodb, (request, _response, pass) => {
    meterWrites(request);
    pass();
  });
  await store();
  await find();
} finally {
  venue.close();
  await stack.stop();
  rmSync(folder, { recursive: true, force: true });
}
// The queue's stand-in holds a timer for each abandoned long poll.
process.exit();
