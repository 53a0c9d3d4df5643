// What the stall watch and the profiler cost a run of FIX round trips, taking turns: node bench/run.mjs flight [TRIPS]
import { execFileSync } from "node:child_process";
import { cpSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { freePort } from "../test-support/ports.ts";
import { median, report } from "./support/measure.ts";

const TRIPS = Number(process.argv[2] ?? 5000);
const ROUNDS = 5;
const MODES = {
  bare: { flags: [], stallMillis: "0" },
  watched: { flags: [], stallMillis: "" },
  profiled: { flags: ["--profile"], stallMillis: "" },
};

const folder = mkdtempSync(join(tmpdir(), "tarpon-flight-"));
const [services, matrix] = [join(folder, "services"), join(folder, "trips.csv")];
cpSync("examples/demo/services", services, { recursive: true });
const port = `${await freePort()}`;
for (const file of readdirSync(services).map((name) => join(services, name))) {
  writeFileSync(file, readFileSync(file, "utf8").replaceAll("9878", port));
}
writeFileSync(
  matrix,
  `#action,#reference,#messages_count,#service_name,#message_type,#timeout,ClOrdID,Symbol,Side,OrdType,OrderQty,Price,TransactTime
test case start
repeat,loop,${TRIPS}
send,bid,,buyer,NewOrderSingle,,#{ClOrdID()},ACME,BUY,LIMIT,100,10.25,#{getDateTime()}
receive,,,buyer,ExecutionReport,5000,\${bid.ClOrdID}
next
test case end
`,
);

function secondsOf({ flags, stallMillis }: (typeof MODES)[keyof typeof MODES]): number {
  const command = ["cli/dist/tarpon.js", "run", matrix, "--services", services, "--out", folder, "--json", ...flags];
  const env = { ...process.env, TARPON_STALL_MS: stallMillis };
  return JSON.parse(execFileSync(process.execPath, command, { env, encoding: "utf8" })).cases[0].seconds;
}

try {
  const rounds = Array.from({ length: ROUNDS }, () => ({
    bare: secondsOf(MODES.bare),
    watched: secondsOf(MODES.watched),
    profiled: secondsOf(MODES.profiled),
  }));
  const overBare = (mode: keyof typeof MODES) => median(rounds.map((round) => round[mode] / round.bare));
  report("Time with the stall watch, over that without", overBare("watched"), { most: 1.05 });
  report("Time with --profile, over that without either", overBare("profiled"), { most: 1.3 });
  const { startMillis, stopMillis } = JSON.parse(readFileSync(join(folder, "flight.json"), "utf8")).profile;
  console.log(`The profiler's start took ${startMillis} ms, and its stop ${stopMillis} ms`);
} finally {
  rmSync(folder, { recursive: true });
}
