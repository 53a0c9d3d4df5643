// What a traffic capture costs a run of round trips, in turns with and without: node bench/run.mjs capture [TRIPS] [ROUNDS]
// The venue is Tarpon's simulator in another process, and each run is the built command with all its reports.
import assert from "node:assert";
import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { freePort } from "../test-support/ports.ts";
import { median } from "./support/measure.ts";

const TRIPS = Number(process.argv[2] ?? 20_000);
const ROUNDS = Number(process.argv[3] ?? 5);
// This file runs from bench/dist.
const inProject = (path: string) => fileURLToPath(new URL(`../../${path}`, import.meta.url));
const TARPON = inProject("cli/dist/tarpon.js");
const PRINT_USAGE =
  "data:text/javascript,process.on('exit',()=>console.error(JSON.stringify(process.resourceUsage())))";

const MATRIX = `#action,#reference,#service_name,#message_type,#timeout,#messages_count,ClOrdID,Symbol,Side,OrdType,OrderQty,Price,TransactTime
test case start
repeat,,,,,${TRIPS}
send,bid,buyer,NewOrderSingle,,,#{ClOrdID()},ACME,BUY,LIMIT,100,10.25,#{getDateTime()}
receive,,buyer,ExecutionReport,10000,,\${bid.ClOrdID}
next
test case end
`;

const folder = mkdtempSync(join(tmpdir(), "tarpon-bench-"));
const [matrix, out] = [join(folder, "trips.csv"), join(folder, "out")];
writeFileSync(matrix, MATRIX);

async function run(flags: string[]) {
  const port = await freePort();
  const [venueFile = "", buyerFile = ""] = ["venue.xml", "buyer.xml"].map((name) => {
    const xml = readFileSync(inProject(`examples/demo/services/${name}`), "utf8").replace("9878", `${port}`);
    // A password is searched for in every byte.
    writeFileSync(join(folder, name), xml.replace("<socketConnectPort>", "<password>open-sesame</password>$&"));
    return join(folder, name);
  });
  const venue = spawn(process.execPath, [TARPON, "listen", "--services", venueFile]);
  try {
    await once(venue.stdout, "data");
    venue.stdout.resume();
    const command = [TARPON, "run", matrix, "--services", buyerFile, "--out", out, "--json", ...flags];
    const { stdout, stderr } = await promisify(execFile)(process.execPath, ["--import", PRINT_USAGE, ...command]);
    const { passed, cases } = JSON.parse(stdout);
    assert.equal(passed, 1);
    const { userCPUTime, systemCPUTime, maxRSS } = JSON.parse(stderr);
    return {
      "µs a trip": (cases[0].seconds * 1e6) / TRIPS,
      "µs of CPU a trip": (userCPUTime + systemCPUTime) / TRIPS,
      "MB at the peak": maxRSS / 1024,
    };
  } finally {
    venue.kill("SIGKILL");
  }
}

try {
  const turns: Record<"off" | "on", Awaited<ReturnType<typeof run>>>[] = [];
  for (let round = 0; round < ROUNDS; round++) turns.push({ off: await run([]), on: await run(["--capture"]) });
  for (const figure of ["µs a trip", "µs of CPU a trip", "MB at the peak"] as const) {
    const [off, on] = (["off", "on"] as const).map((side) =>
      median(turns.map((turn) => turn[side][figure])).toFixed(0),
    );
    const ratios = turns.map((turn) => turn.on[figure] / turn.off[figure]);
    const each = ratios.map((ratio) => ratio.toFixed(2)).join(", ");
    console.log(`${figure}: ${off} off, ${on} on. On over off: ${median(ratios).toFixed(2)} (${each})`);
  }
  console.log(`The file: ${(statSync(join(out, "traffic.pcap")).size / TRIPS).toFixed(0)} bytes a trip`);
} finally {
  rmSync(folder, { recursive: true });
}
