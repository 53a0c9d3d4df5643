import type { Command } from "commander";
import { another, anotherPair, localOnly, pluginOption, wholeSeconds, withCaptureFlags } from "../flags.ts";
import type { OutputFlags } from "../output.ts";
import type { PluginFlags } from "../plugins.ts";

export interface LibraryFlags extends OutputFlags, PluginFlags {
  out: string;
  capture?: boolean;
  root?: string;
  dictionary?: string[];
  check?: boolean;
  server?: string;
  tag?: string[];
  idempotencyKey?: string;
  patience: number;
  allowScripts?: boolean;
  dataFile?: [alias: string, path: string][];
}

/** A library may run all night, through an upgrade of the platform. */
const PATIENCE_SECONDS = 600;

export function register(program: Command): void {
  withCaptureFlags(program.command("library"))
    .description("run a Big Button library, and write its summary, a JUnit file and each script's reports")
    .argument("<csv>", "Sailfish's library CSV")
    .option("--out <dir>", "where the summary and the reports go", "tarpon-report")
    .option("--root <dir>", "where the library's paths start (default: the CSV's folder)")
    .option("--dictionary <[name=]file>", "a dictionary, or a folder of them (repeatable)", another)
    .addOption(pluginOption())
    .option("--json", "print one JSON value, and nothing else, on standard output")
    .addOption(localOnly("--check", "find the problems of the library and its scripts; opens no connection"))
    .option("--server <url>", "run on a Tarpon platform, with the key in TARPON_API_KEY")
    .option("--tag <name>", "with --server, a tag for every run (repeatable)", another)
    .option("--idempotency-key <key>", "with --server, a retried job follows the first start instead of making another")
    .option("--patience <seconds>", "with --server, how long it may be away", wholeSeconds, PATIENCE_SECONDS)
    .addOption(localOnly("--allow-scripts", "let RunScript rows run commands on this machine"))
    .addOption(
      localOnly("--data-file <alias=path>", "a file that rows may read and write (repeatable)").argParser(anotherPair),
    )
    .action(async (path: string, flags: LibraryFlags) => {
      if (flags.check) await (await import("../library/check.ts")).checkLibrary(path, flags);
      else await (await import("../library/run.ts")).runLibrary(path, flags);
    });
}
