// What a traffic capture costs a run of round trips, in turns with and without: node bench/run.mjs capture [TRIPS]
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
const ROUNDS = 5;
// This file runs from bench/dist.
const inProject = (path: string) => fileURLToPath(new URL(`../../${path}`, import.meta.url));
const TARPON = inProject("cli/dist/tarpon.js");
const PRINT_PEAK = "data:text/javascript,process.on('exit',()=>console.error(process.resourceUsage().maxRSS))";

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
    const { stdout, stderr } = await promisify(execFile)(process.execPath, ["--import", PRINT_PEAK, ...command]);
    const { passed, cases } = JSON.parse(stdout);
    assert.equal(passed, 1);
    return { micros: (cases[0].seconds * 1e6) / TRIPS, megabytes: Number(stderr) / 1024 };
  } finally {
    venue.kill("SIGKILL");
  }
}

try {
  const turns = [];
  for (let round = 0; round < ROUNDS; round++) turns.push({ off: await run([]), on: await run(["--capture"]) });
  for (const side of ["off", "on"] as const) {
    const [micros, megabytes] = [turns.map((turn) => turn[side].micros), turns.map((turn) => turn[side].megabytes)];
    console.log(
      `Capture ${side}: ${median(micros).toFixed(0)} µs a trip, peak memory ${median(megabytes).toFixed(0)} MB`,
    );
  }
  const ratios = turns.map(({ on, off }) => on.micros / off.micros);
  console.log(`On over off: ${median(ratios).toFixed(2)} (${ratios.map((ratio) => ratio.toFixed(2)).join(", ")})`);
  console.log(`The file: ${(statSync(join(out, "traffic.pcap")).size / TRIPS).toFixed(0)} bytes a trip`);
} finally {
  rmSync(folder, { recursive: true });
}
