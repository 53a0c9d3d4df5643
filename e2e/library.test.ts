import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { join } from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import {
  copyLibrary,
  MIXED_LIBRARY,
  MIXED_PROBLEMS,
  MIXED_SUMMARY,
  STUCK_LIBRARY,
  statusesOf,
} from "./testing/libraries.ts";
import { builtTarpon, finish, useScratch } from "./testing/processes.ts";

const scratch = useScratch();
const tarpon = (cwd, ...args) => finish(process.execPath, [builtTarpon, "library", ...args], { cwd });
const output = (folder, name) => readFileSync(join(folder, "tarpon-report", name), "utf8");

async function asJson(cwd, ...args) {
  const { code, stdout } = await tarpon(cwd, ...args, "--json");
  return { code, ...JSON.parse(stdout) };
}

const SERVICES = [
  "Variable Sets File | path: ports.yaml",
  "Service List | name: venue | start_mode: EXECUTOR",
  "Service | path: services/venue.xml",
  "Service List | name: trader | start_mode: LIST",
  "Service | path: services/trader.xml",
  "Service List | name: both | start_mode: LIST",
  "Service | path: services/trader.xml",
  "Service | path: services/venue.xml",
  "Service List | name: idle",
  "Service | path: services/trader.xml",
  "Service | path: services/venue.xml",
];
const ordering = (name, cells) => [`Script List | name: ${name} | ${cells}`, "Script | path: scripts/order.csv"];

test("the example passes, on both of its executors", async () => {
  const folder = await copyLibrary(scratch());
  const result = await asJson(folder, "nightly.csv", "--capture");
  expect(output(folder, "reports/regression/order/traffic.pcap")).toContain("55=BOLT");
  expect(result).toMatchObject({ code: 0, status: "EXECUTED", verdict: "PASSED", passed: 3, problems: [] });
  expect(result.lists.map(({ executor }) => executor)).toEqual(["first", "second"]);
  expect(output(folder, "reports/regression/order/report.json")).toMatch(/38=5000\b.*55=BOLT|55=BOLT.*38=5000\b/);
  expect(output(folder, "junit.xml")).toContain('tests="3" failures="0" errors="0"');
});

test("what fails, is skipped, rejected or never reached shows everywhere, and no older report stays", async () => {
  const folder = await copyLibrary(scratch(), MIXED_LIBRARY);
  const stale = join(folder, "tarpon-report/last/pass/report.html");
  mkdirSync(join(stale, ".."), { recursive: true });
  writeFileSync(stale, "passed yesterday");
  const { code, stdout } = await tarpon(folder, "bb.csv");
  expect([code, output(folder, "bb_report.csv"), existsSync(stale)]).toEqual([1, MIXED_SUMMARY, false]);
  expect(output(folder, "junit.xml")).toContain('tests="7" failures="1" errors="4"');
  expect(stdout).toContain('error: bb.csv, row 11: There is no file "absent.csv".');
  expect(stdout).toMatch(/skips \/ faulty {2}INIT_FAILED.*\n +error: faulty.csv, row 3, column #action/);
  expect(stdout).toMatch(MIXED_PROBLEMS);
  expect(stdout).toContain("FAILED: 1 of 6 scripts passed, 1 with no result. Cases: 2 passed, 1 failed");
});

test("services follow their start modes, and keep their sequence numbers from list to list", async () => {
  const folder = await copyLibrary(scratch(), [
    ...SERVICES,
    "Executor List",
    "Executor | name: lasting | services: venue | variable_set: first",
    "Executor | name: clashing | services: venue | variable_set: first",
    "Executor | name: bare",
    "Globals | variable_set: second",
    ...ordering("a", "services: trader | executor: lasting"),
    ...ordering("b", "services: trader | executor: lasting"),
    ...ordering("c", "services: trader | executor: clashing"),
    ...ordering("down", "services: idle | executor: bare"),
    ...ordering("autostarted", "services: idle | executor: bare | autostart: y"),
    "Script List | name: asks",
    "Script | path: asks.csv",
  ]);
  const { code, lists, cases, problems } = await asJson(folder, "bb.csv");
  expect(lists.map(({ name, verdict, scripts }) => `${name} ${verdict} ${scripts[0].status}`)).toEqual([
    "a PASSED EXECUTED",
    "b PASSED EXECUTED",
    "c FAILED SKIPPED",
    "down FAILED EXECUTED",
    "autostarted PASSED EXECUTED",
    "asks FAILED INTERRUPTED",
  ]);
  expect(output(folder, "b/order/report.json")).toMatch(/35=D\\u0001(?:[^"]*\\u0001)?34=5\\u0001/);
  expect(cases.find(({ list }) => list === "down").failure.reason).toContain('"trader" is not running');
  expect(lists.at(-1).scripts[0].cause).toContain("ignore_ask_for_continue");
  expect([code, problems]).toMatchObject([
    1,
    [{ row: 15, message: expect.stringContaining('"clashing" is left out') }],
  ]);
});

test("lists that listen on one port take turns, and one whose port is taken is tried by all, then skipped", async () => {
  const folder = await copyLibrary(scratch(), [
    ...SERVICES,
    "Executor List",
    "Executor | name: one",
    "Executor | name: two",
    ...ordering("a", "services: both | variable_set: first | executor: one"),
    ...ordering("b", "services: both | variable_set: first | executor: two"),
    ...ordering("blocked", "services: both | variable_set: second"),
  ]);
  const [, port] = readFileSync(join(folder, "ports.yaml"), "utf8").match(/\d{4,5}/g);
  const squatter = createServer().listen(Number(port), "127.0.0.1");
  onTestFinished(() => void squatter.close());
  await once(squatter, "listening");
  const result = await asJson(folder, "bb.csv");
  expect(statusesOf(result)).toEqual({ "a/order": "EXECUTED", "b/order": "EXECUTED", "blocked/order": "SKIPPED" });
  expect(result).toMatchObject({ code: 3, status: "RUN_FAILED", verdict: "FAILED", passed: 2, failed: 0 });
  expect(result.problems.map(({ message }) => message.includes('could not prepare "blocked"'))).toEqual([true, true]);
});

test("executors work side by side, and SIGTERM keeps what was done", async () => {
  const second = ["Script List | name: m", "Script | path: pass.csv"];
  const folder = await copyLibrary(scratch(), [...STUCK_LIBRARY.toSpliced(2, 0, "Executor | name: two"), ...second]);
  const child = spawn(process.execPath, [builtTarpon, "library", "bb.csv", "--json"], { cwd: folder });
  onTestFinished(() => child.kill("SIGKILL"));
  let stdout = "";
  child.stdout.on("data", (text) => (stdout += text));
  await vi.waitFor(() => expect(output(folder, "bb_report.csv").match(/pass,EXECUTED/g)).toHaveLength(2), 25_000);
  await vi.waitUntil(() => existsSync(join(folder, "tarpon-report/l/stuck/report.html")), 25_000);
  expect(output(folder, "junit.xml")).toContain("The library has not finished");
  child.kill("SIGTERM");
  expect(await once(child, "close")).toEqual([3, null]);
  const result = JSON.parse(stdout);
  expect(statusesOf(result)).toEqual({
    "l/pass": "EXECUTED",
    "l/stuck": "INTERRUPTED",
    "l/fail": null,
    "m/pass": "EXECUTED",
  });
  expect(JSON.parse(output(folder, "l/stuck/report.json")).status).toBe("INTERRUPTED");
});

test("a refused library runs nothing, and leaves no earlier result standing", async () => {
  const folder = await copyLibrary(scratch(), [...STUCK_LIBRARY, "Scirpt | path: pass.csv"]);
  mkdirSync(join(folder, "tarpon-report"));
  writeFileSync(join(folder, "tarpon-report/bb_report.csv"), "passed yesterday");
  expect(await asJson(folder, "bb.csv")).toMatchObject({ code: 2, status: "INIT_FAILED", problems: [{ row: 8 }] });
  expect(existsSync(join(folder, "tarpon-report/bb_report.csv"))).toBe(false);
  expect(output(folder, "junit.xml")).toMatch(/<error .*bb.csv, row 8: There is no item/);
});

test("--check compiles every script, and writes nothing", async () => {
  const folder = await copyLibrary(scratch(), MIXED_LIBRARY);
  const [good, bad] = await Promise.all([
    asJson(join(folder, "scripts"), "../nightly.csv", "--check"),
    asJson(folder, "bb.csv", "--check"),
  ]);
  expect(good).toMatchObject({
    code: 0,
    status: "VALID",
    cases: [{ list: "smoke" }, { id: "canceled" }, { script: "order" }],
  });
  expect([bad.code, bad.problems.map(({ file, row }) => `${file} ${row}`)]).toEqual([
    2,
    ["bb.csv 10", "bb.csv 11", "faulty.csv 3"],
  ]);
  expect(existsSync(join(folder, "tarpon-report"))).toBe(false);
});
