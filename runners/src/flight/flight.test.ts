import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { pathToFileURL } from "node:url";
import { renderFlightPage } from "@tarpon/shared/flight";
import { expect, onTestFinished, test } from "vitest";
import { builtTarpon, useScratch } from "../../../e2e/testing/processes.ts";
import { eventually, matrixOf } from "../../../test-support/platform/caller.ts";
import { Flight } from "./flight.ts";
import { hotFunctionsOf } from "./hot-functions.ts";

const scratch = useScratch();

test("a function's time is summed over its callers, a recursive call counts once, and a bundle names its source", async () => {
  const bundle = join(scratch(), "chunk.js");
  writeFileSync(bundle, "// runners/src/a.ts\nmain\n// ../node_modules/zod/v4/core.js\nparse\n");
  const node = (id, functionName, lineNumber, children = []) => {
    const url = lineNumber ? pathToFileURL(bundle).href : "";
    return { id, callFrame: { functionName, url, lineNumber, columnNumber: 0 }, children };
  };
  const profile = {
    nodes: [
      node(1, "(root)", 0, [2, 3]),
      node(2, "(idle)", 0),
      node(3, "", 1, [4]),
      node(4, "parse", 3, [5]),
      node(5, "parse", 3),
    ],
    samples: [2, 3, 4, 5, 2],
    timeDeltas: [500, 9000, 1000, 2000, 4000],
  };
  expect(await hotFunctionsOf(profile)).toEqual({
    busyMillis: 7,
    functions: [
      { name: "parse", source: "zod/v4/core.js", selfMillis: 6, totalMillis: 6 },
      { name: "(anonymous)", source: "runners/src/a.ts", selfMillis: 1, totalMillis: 7 },
    ],
  });
});

test("a recording shows what blocked the event loop, but not the text of a pattern", async () => {
  function burnTime() {
    const [pattern, end] = [/(a|b)*hunter2/, performance.now() + 150];
    while (performance.now() < end) pattern.test("ab".repeat(200));
  }
  const flight = await Flight.start(60);
  burnTime();
  flight.stop();
  const { samples, profile, notes } = await flight.result;
  expect(notes).toEqual([]);
  expect(samples[0].longestDelayMillis).toBeGreaterThan(135);
  expect(`${profile.bytes}`).toMatch(/"burnTime".*"\(regular expression\)"/);
  expect(`${profile.bytes}`).not.toContain("hunter2");
  const page = renderFlightPage({ matrix: "<b>\x01", samples, profile: profile.summary, notes, profileFile: "p" });
  expect(page).toContain("<h1>Flight recording of &lt;b&gt;\\x01</h1>");
  expect(page).not.toMatch(/NaN|undefined/);
});

test("`tarpon run --profile` on a process that is suspended: the report warns, and the recording shows it", async () => {
  const cwd = scratch();
  mkdirSync(join(cwd, "services"));
  writeFileSync(
    join(cwd, "services/loop.xml"),
    `<serviceDescription><type>Loopback-Service</type><name>loop</name>
      <settings><dictionaryName>FIX_4_4</dictionaryName></settings></serviceDescription>`,
  );
  const signal = "RunScript | PathArgs: touch waiting";
  writeFileSync(join(cwd, "m.csv"), matrixOf({ T1: `${signal}\nreceive | #timeout: 2500 | Headline: never` }));
  const flags = ["--services", "services", "--out", ".", "--profile", "--json", "--allow-scripts"];
  const env = { ...process.env, TARPON_STALL_MS: "" };
  const child = spawn(builtTarpon, ["run", "m.csv", ...flags], { cwd, env, stdio: ["ignore", "pipe", "inherit"] });
  onTestFinished(() => void child.kill("SIGKILL"));
  const [output, closed] = [child.stdout.toArray(), once(child, "close")];
  await eventually(() => expect(existsSync(join(cwd, "waiting"))).toBe(true));
  // It waits in the next row once it has been asleep for several looks in a row.
  for (let looks = 0; looks < 5; await sleep(15)) {
    looks = execFileSync("ps", ["-o", "state=", "-p", `${child.pid}`], { encoding: "utf8" })[0] === "S" ? looks + 1 : 0;
  }
  child.kill("SIGSTOP");
  await sleep(2500);
  child.kill("SIGCONT");
  expect((await closed)[0]).toBe(1);

  const { problems } = JSON.parse(`${Buffer.concat(await output)}`);
  expect(problems).toMatchObject([{ row: 4, message: expect.stringMatching(/it was suspended.+timeout of 2500 ms/) }]);
  const read = (name) => readFileSync(join(cwd, name), "utf8");
  const { format, samples } = JSON.parse(read("flight.json"));
  expect(format).toBe(1);
  expect(Math.max(...samples.map(({ longestDelayMillis }) => longestDelayMillis))).toBeGreaterThan(2400);
  expect(JSON.parse(read("flight.cpuprofile")).samples.length).toBeGreaterThan(0);
  expect(read("flight.html")).toContain("Event-loop delay, ms");
});
