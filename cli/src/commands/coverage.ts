import { COVERAGE_FILTERS, type CoverageFilter } from "@tarpon/shared/contracts";
import { type Command, Option } from "commander";
import { another, localOnly } from "../flags.ts";
import type { OutputFlags } from "../output.ts";

export interface CoverageFlags extends OutputFlags {
  dictionary?: string[];
  show?: CoverageFilter;
  search?: string;
  csv?: string;
  latencyCsv?: string;
  server?: string;
  run?: string;
  bigButton?: string;
  tag?: string[];
}

export function register(program: Command): void {
  program
    .command("coverage")
    .description("say what runs sent, saw and checked of each dictionary, and how long the replies took")
    .argument("[reports...]", "report.html files, or folders to look for them in (default: tarpon-report)")
    .addOption(
      localOnly("--dictionary <[name=]file>", "a dictionary that the runs had (repeatable)").argParser(another),
    )
    .addOption(new Option("--show <what>", "list messages, fields and values").choices(COVERAGE_FILTERS))
    .option("--search <words>", "list only what has these words, such as 'ExecutionReport OrdStatus'")
    .option("--csv <file>", "write the list there; everything, without --show and --search")
    .option("--latency-csv <file>", "write the latency table there")
    .option("--json", "print one JSON value, and nothing else, on standard output")
    .option("--server <url>", "ask a Tarpon platform, with the key in TARPON_API_KEY")
    .addOption(new Option("--run <id>", "with --server, one run").conflicts(["bigButton", "tag"]))
    .addOption(new Option("--big-button <id>", "with --server, a Big Button's runs").conflicts("tag"))
    .option("--tag <name>", "with --server, the runs that have this tag (repeatable)", another)
    .action(async (paths: string[], flags: CoverageFlags) =>
      (await import("../coverage/coverage.ts")).showCoverage(paths, flags),
    );
}
