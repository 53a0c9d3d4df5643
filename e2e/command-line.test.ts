import { spawn } from "node:child_process";
import { once } from "node:events";
import { cpSync, existsSync, readFileSync, writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { join } from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { projectRoot } from "../test-support/needs.ts";
import { copyDemo } from "./testing/demo.ts";
import { builtTarpon, finish, useScratch } from "./testing/processes.ts";

const scratch = useScratch();
const tarpon = (cwd, line) => finish(process.execPath, [builtTarpon, ...line.split(" ")], { cwd });

async function asJson(cwd, line) {
  const { code, stdout } = await tarpon(cwd, `${line} --json`);
  return { code, ...JSON.parse(stdout) };
}

function folderWith(files, folder = scratch()) {
  for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
  return folder;
}

function start(cwd, line) {
  const child = spawn(process.execPath, [builtTarpon, ...line.split(" ")], { cwd });
  onTestFinished(() => child.kill("SIGKILL"));
  let output = "";
  for (const stream of [child.stdout, child.stderr]) stream.on("data", (text) => (output += text));
  const ended = once(child, "close").then(([code]) => code);
  return { child, ended, says: (text) => vi.waitUntil(() => output.includes(text), { timeout: 25_000 }) };
}

const HEADER = "#action,#id,#reference,#static_type,#static_value,#timeout,#description,Check";
const caseOf = (id, ...rows) => [`test case start,${id}`, ...rows, "test case end"].join("\n");
const matrixOf = (...cases) => [HEADER, ...cases].join("\n");
const checking = (condition) => `CheckMessage,,,,,,,${condition}`;

const TWO_CASES = matrixOf(caseOf("A", "SetStatic,,n,int,1", checking("%{n} == 2")), caseOf("B", checking("true")));

test.each([
  ["run m.csv", 1, ["FAILED", "PASSED"]],
  ["run m.csv --bail", 1, ["FAILED"]],
  ["run m.csv --range 2", 0, ["PASSED"]],
  ["run m.csv --static n=2", 0, ["PASSED", "PASSED"]],
])("%s exits with %i", async (line, code, verdicts) => {
  const folder = folderWith({ "m.csv": TWO_CASES });
  const result = await asJson(folder, line);
  expect(result).toMatchObject({ code, status: "EXECUTED", cases: verdicts.map((status) => ({ status })) });
  expect(existsSync(join(folder, "tarpon-report/report.html"))).toBe(true);
});

test.each([
  ["run none.csv", "none.csv"],
  ["run m.csv --range 9", "range"],
  ["run m.csv --static n", "NAME=VALUE"],
  ["run m.csv --precision tiny", "--precision"],
  ["run m.csv --services none", "none"],
  ["run m.csv --rnage 1", "--rnage"],
  ["check m.csv --dictionary m.csv", "m.csv"],
])("%s is bad input, told in JSON too", async (line, words) => {
  const result = await asJson(folderWith({ "m.csv": TWO_CASES }), line);
  expect(result).toMatchObject({ code: 2, status: "INIT_FAILED", cases: [] });
  expect(JSON.stringify(result.problems)).toContain(words);
});

test("check lists the cases that would run", async () => {
  const result = await asJson(folderWith({ "m.csv": TWO_CASES }), "check m.csv --range 2");
  expect(result).toMatchObject({ code: 0, status: "VALID", cases: [{ id: "B" }] });
});

test("a faulty matrix is named by file, row and column, and no connection is opened", async () => {
  const folder = await copyDemo(scratch());
  const port = Number(/Port>(\d+)</.exec(readFileSync(join(folder, "services/buyer.xml"), "utf8"))[1]);
  const onConnection = vi.fn((socket) => socket.destroy());
  const venue = createServer(onConnection).listen(port, "127.0.0.1");
  onTestFinished(() => venue.close());
  const rows = "#action,#service_name,#message_type,Prise\ntest case start\nsend,buyer,NewOrderSingle,1\ntest case end";
  folderWith({ "m.csv": rows }, folder);
  const { code, stdout } = await tarpon(folder, "run m.csv --services services/buyer.xml");
  expect(code).toBe(2);
  expect(stdout).toMatch(/m\.csv, row 3, column Prise: .*Did you mean "Price"/);
  expect(onConnection).not.toHaveBeenCalled();
});

test("a refused connection means that the run could not run", async () => {
  const line = "run cancel.csv --services services/buyer.xml --services services/seller.xml";
  const result = await asJson(await copyDemo(scratch()), line);
  expect(result).toMatchObject({ code: 3, status: "RUN_FAILED", cases: [] });
  expect(result.problems[0].message).toMatch(/"buyer".*127\.0\.0\.1:\d+.*refused/i);
});

test("listen holds a venue for another process, until Ctrl-C", async () => {
  const folder = await copyDemo(scratch());
  const venue = start(folder, "listen --services services/venue.xml");
  await venue.says("Listening: venue");
  const taken = await asJson(folder, "listen --services services/venue.xml");
  expect(taken).toMatchObject({ code: 3, problems: [{ message: expect.stringContaining("in use") }] });
  const line = "run cancel.csv --services services/buyer.xml --services services/seller.xml";
  expect(await asJson(folder, line)).toMatchObject({ code: 0, passed: 3 });
  venue.child.kill("SIGINT");
  expect(await venue.ended).toBe(0);
});

test("Ctrl-C ends a run as interrupted, and keeps the finished cases in its report", async () => {
  const folder = folderWith({
    "m.csv": matrixOf(caseOf("quick", checking("true")), caseOf("slow", "Sleep,,,,,600000")),
  });
  const run = start(folder, "run m.csv");
  await run.says("quick");
  run.child.kill("SIGINT");
  expect(await run.ended).toBe(3);
  const report = JSON.parse(readFileSync(join(folder, "tarpon-report/report.json"), "utf8"));
  expect(report).toMatchObject({ status: "INTERRUPTED", passed: 1 });
});

test.each([
  ["\n", 0],
  ["q\n", 3],
  ["", 3],
])("AskForContinue answered with %j exits with %i", async (answer, code) => {
  const folder = folderWith({ "m.csv": matrixOf(caseOf("A", "AskForContinue,,,,,,Is the market open?")) });
  const run = start(folder, "run m.csv --ask-for-continue");
  await run.says("Is the market open?");
  run.child.stdin.end(answer);
  expect(await run.ended).toBe(code);
});

const pluginDoing = (code) =>
  `export default { api: 1, name: "mine", actions: [{ name: "Act", description: "Acts.", run() { ${code} } }] };`;
const ACTING = {
  "m.csv": matrixOf(caseOf("A", "Act")),
  "bb.csv": "item,name,path\nExecutor List,,\nExecutor,here,\nScript List,all,\nScript,,m.csv",
};

test("a plugin works with no install, whatever it prints or leaves running", async () => {
  const folder = folderWith({ ...ACTING, "p.mjs": pluginDoing('console.log("hello"); setInterval(Date, 1000);') });
  const results = await Promise.all(
    ["run m.csv", "library bb.csv --out bb"].map((line) => asJson(folder, `${line} --plugin p.mjs`)),
  );
  expect(results).toMatchObject(Array(2).fill({ code: 0, passed: 1 }));
});

test.each([
  ["run m.csv", pluginDoing("process.exit(0);"), 3, "probably by a plugin"],
  ["check m.csv", "export default {", 2, "p.mjs: The plugin cannot be loaded: "],
  ["run m.csv --server http://127.0.0.1:9", pluginDoing(""), 2, "tarpon runner --server URL --plugin MODULE"],
])("%s with a plugin that cannot work does not pass", async (line, plugin, code, fault) => {
  const result = await tarpon(folderWith({ ...ACTING, "p.mjs": plugin }), `${line} --plugin p.mjs`);
  expect(result).toMatchObject({ code, stderr: expect.stringContaining(fault) });
});

test("record writes a matrix, lists what it cannot read, and never replaces its input", async () => {
  const folder = scratch();
  cpSync(join(projectRoot, "examples/record"), folder, { recursive: true });
  const log = `${readFileSync(join(folder, "buyer.log"), "latin1")}8=FIX.4.4|9=5|35=D\n`;
  folderWith({ "log.csv": log, "cut.log": "8=FIX.4.4|9=5|35=D" }, folder);
  const record = (out) => asJson(folder, `record log.csv seller.log --services services --force --out ${out}`);
  const [written, refused, empty] = await Promise.all([
    record("m.yaml"),
    record("./log.csv"),
    tarpon(folder, "record cut.log --services services --out none.csv"),
  ]);
  expect(empty).toMatchObject({
    code: 2,
    stdout: expect.stringMatching(/^warning: cut.log, line 1: The message is cut short/),
    stderr: "error: There is no request to record. Messages left out: 1 unreadable.\n",
  });
  expect(written).toMatchObject({
    code: 0,
    cases: 3,
    sent: 7,
    received: 11,
    problems: [{ file: "log.csv", line: 15 }],
  });
  expect(readFileSync(join(folder, "m.yaml"), "utf8")).toContain("${order1.ClOrdID}");
  expect(refused).toMatchObject({ code: 2, problems: [{ message: expect.stringContaining("one of the inputs") }] });
  expect(readFileSync(join(folder, "log.csv"), "latin1")).toBe(log);
});
