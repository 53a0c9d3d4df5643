import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { xlsxOf } from "../shared/src/files/testing/samples.ts";
import { findProgram, has } from "../test-support/needs.ts";
import { builtTarpon, finish, succeed, useScratch } from "./testing/processes.ts";

const scratch = useScratch();
const MEGABYTE = 2 ** 20;
const aliases = Array.from({ length: 20 }, (_, at) => `- &a${at + 1} [${Array(9).fill(`*a${at}`)}]\n`).join("");

/** A zip that says each entry unpacks to 300 MB. */
function claimingTooMuch() {
  const bytes = Buffer.from(xlsxOf("").bytes);
  for (let at = bytes.indexOf("PK\x01\x02"); at >= 0; at = bytes.indexOf("PK\x01\x02", at + 1))
    bytes.writeUInt32LE(300 * MEGABYTE, at + 24);
  return bytes;
}

test.each([
  ["size", "check", () => Buffer.alloc(51 * MEGABYTE, "a"), /51 MB; the limit is 50 MB/],
  ["rows", "check", () => `#action\n${"x\n".repeat(10e6)}`, /more than 250,000 rows/],
  ["cells", "check", () => `#action\n${`${"a,".repeat(1000)}\n`.repeat(20_000)}`, /more than 5,000,000 filled cells/],
  ["unpacked size of a workbook", "check", claimingTooMuch, /the limit is 200 MB/],
  ["unpacked size of a zip", "check none.csv --services", claimingTooMuch, /the limit is 200 MB/],
  ["JSON nesting", "check", () => "[".repeat(1e6), /nested more than 200 deep/],
  ["YAML aliases", "check", () => `- &a0 [a]\n${aliases}`, /more than 2,000,000 values/],
  ["XML nesting", "dictionary show", () => "<a>".repeat(1e6), /nested more than 200 deep/],
  ["XML entities", "dictionary show", () => '<!DOCTYPE a [<!ENTITY a "b">]><a>&a;</a>', /declares entities/],
])("a file over the limit of %s is refused within a 128 MB heap", async (_, command, content, message) => {
  const cwd = scratch();
  writeFileSync(join(cwd, "input"), content());
  const args = ["--max-old-space-size=128", builtTarpon, ...command.split(" "), "input", "--json"];
  const { code, stdout } = await finish(process.execPath, args, { cwd });
  expect([code, stdout]).toEqual([2, expect.stringMatching(message)]);
});

describe.runIf(has("Gnumeric's ssconvert", findProgram("ssconvert")))("with Gnumeric", () => {
  const convert = (cwd, from, to) => succeed(process.execPath, [builtTarpon, "convert", from, to], { cwd });
  const linesOf = (cwd, name) => readFileSync(join(cwd, name), "utf8").trim().split(/\r?\n/);

  test.each(["csv", "xls", "xlsx"])("an exported %s keeps its ids, and runs no formula", async (format) => {
    const cwd = scratch();
    writeFileSync(join(cwd, "in.csv"), "Id,Long,Price,Text\n007,12345678901234567890,10.10,=1+1\n");
    await convert(cwd, "in.csv", `out.${format}`);
    await succeed("ssconvert", ["--recalc", `out.${format}`, "seen.csv"], { cwd });
    expect(linesOf(cwd, "seen.csv")[1].replace(/["\t]/g, "")).toBe("007,12345678901234567890,10.10,=1+1");
  });

  test.each(["xls", "xlsx"])("the formulas and long texts of its %s read as their values", async (format) => {
    const cwd = scratch();
    const long = "ab".repeat(6000);
    writeFileSync(join(cwd, "in.csv"), `"A","B","C","D","E"\n"=2*3.25","=A1&""x""",=1=1,${long},-7\n`);
    await succeed("ssconvert", ["--recalc", "in.csv", `book.${format}`], { cwd });
    await convert(cwd, `book.${format}`, "out.csv");
    expect(linesOf(cwd, "out.csv")[1]).toBe(`6.5,Ax,"=""TRUE""",${long},-7`);
  });
});
