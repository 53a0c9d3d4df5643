import type { Command } from "commander";
import {
  another,
  anotherPair,
  localOnly,
  type MatrixFlags,
  wholeSeconds,
  withCaptureFlags,
  withMatrixFlags,
} from "../flags.ts";

export interface RunFlags extends MatrixFlags {
  out: string;
  capture?: boolean;
  server?: string;
  environment?: string;
  tag?: string[];
  idempotencyKey?: string;
  patience?: number;
  stateDir?: string;
  profile?: boolean;
  allowScripts?: boolean;
  dataFile?: [alias: string, path: string][];
}

export function register(program: Command): void {
  withCaptureFlags(withMatrixFlags(program.command("run")))
    .description("start the services, run a matrix, and write HTML, JSON and JUnit reports")
    .argument("<matrix>", "a CSV, XLS, XLSX, JSON or YAML file")
    .option("--out <dir>", "where the reports go", "tarpon-report")
    .option("--server <url>", "run on a Tarpon platform, with the key in TARPON_API_KEY")
    .option("--environment <name>", "the environment's name; with --server, the stored one to run in")
    .option("--tag <name>", "with --server, a tag for the run (repeatable)", another)
    .option("--idempotency-key <key>", "with --server, a retried job follows the first run instead of starting another")
    .option("--patience <seconds>", "with --server, how long it may be away (default: 60)", wholeSeconds)
    .addOption(localOnly("--state-dir <dir>", "keep sequence numbers and sent messages there between runs"))
    .addOption(localOnly("--profile", "write a CPU profile of the run, and charts of its load, beside the report"))
    .addOption(localOnly("--ask-for-continue", "pause at AskForContinue rows instead of leaving them out"))
    .addOption(localOnly("--allow-scripts", "let RunScript rows run commands on this machine"))
    .addOption(
      localOnly("--data-file <alias=path>", "a file that rows may read and write (repeatable)").argParser(anotherPair),
    )
    .action(async (path: string, flags: RunFlags) => {
      const { readRunInputs } = await import("../inputs.ts");
      const inputs = await readRunInputs(path, flags);
      if (flags.server !== undefined) await (await import("../remote/run.ts")).runRemotely(flags.server, inputs, flags);
      else await (await import("../local-run.ts")).runLocally(inputs, flags);
    });
}
