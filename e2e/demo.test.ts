import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { copyDemo, TRADE_VERDICTS, verdictsOf } from "./testing/demo.ts";
import { builtTarpon, finish, useScratch } from "./testing/processes.ts";

const scratch = useScratch();

async function run(cwd, ...args) {
  const { code, stdout } = await finish(builtTarpon, ["run", ...args, "--services", "services", "--json"], { cwd });
  const result = JSON.parse(stdout);
  expect(result).toMatchObject({ status: "EXECUTED", problems: [] });
  return { code, verdicts: verdictsOf(result) };
}

test("trade.csv has two passes, a known bug and a failure", async () => {
  expect(await run(await copyDemo(scratch()), "trade.csv")).toEqual({ code: 1, verdicts: TRADE_VERDICTS });
});

test("the failing case passes once it is mended as its description says", async () => {
  const demo = await copyDemo(scratch());
  const matrix = join(demo, "trade.csv");
  writeFileSync(matrix, readFileSync(matrix, "utf8").replace(/^(,Change LastPx to 10\.25 .*),10\.10,/m, "$1,10.25,"));
  expect(await run(demo, "trade.csv", "--range", "4")).toEqual({ code: 0, verdicts: { "wrong-price": "PASSED" } });
});

test("cancel.csv passes", async () => {
  expect(await run(await copyDemo(scratch()), "cancel.csv")).toEqual({
    code: 0,
    verdicts: { cancel: "PASSED", "too-late": "PASSED", "zero-quantity": "PASSED" },
  });
});
