import { createWriteStream } from "node:fs";
import { mkdir, rename, rm } from "node:fs/promises";
import { dirname } from "node:path";
import { pipeline } from "node:stream/promises";
import { coverageCsv, latencyCsv } from "@tarpon/functions/coverage";
import { messageOf } from "@tarpon/shared/problems";
import type { CoverageFlags } from "../commands/coverage.ts";
import { BAD_INPUT, CommandError, printJson } from "../output.ts";
import { localCoverage } from "./local.ts";
import { remoteCoverage } from "./remote.ts";
import { coverageLines } from "./terminal.ts";

/** Whole or not at all. */
async function save(path: string, text: Iterable<string>): Promise<void> {
  const draft = `${path}.${process.pid}.part`;
  try {
    await mkdir(dirname(path), { recursive: true });
    await pipeline(text, createWriteStream(draft));
    await rename(draft, path);
  } catch (error) {
    await rm(draft, { force: true }).catch(() => {});
    throw new CommandError(`Cannot write ${path}: ${messageOf(error)}`);
  }
}

export async function showCoverage(paths: string[], flags: CoverageFlags): Promise<void> {
  const { server, csv, show, search } = flags;
  if (server !== undefined && paths.length > 0)
    throw new CommandError("Give reports or --server, not both.", BAD_INPUT);
  if (server === undefined && (flags.run ?? flags.bigButton ?? flags.tag) !== undefined) {
    throw new CommandError("--run, --big-button and --tag need --server.", BAD_INPUT);
  }
  const coverage = await (server === undefined ? localCoverage(paths, flags) : remoteCoverage(server, flags));
  const wanted = { show: show ?? "all", search: search ?? "" };
  if (csv) await save(csv, coverageCsv(coverage, wanted));
  if (flags.latencyCsv) await save(flags.latencyCsv, latencyCsv(coverage));
  if (flags.json) return printJson(coverage);
  const isListed = !csv && (show ?? search) !== undefined;
  for (const line of coverageLines(coverage, isListed ? wanted : undefined)) console.log(line);
  for (const path of [csv, flags.latencyCsv]) if (path) console.log(`Wrote ${path}`);
}
