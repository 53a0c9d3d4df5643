import type { Command } from "commander";
import type { OutputFlags } from "../output.ts";

export interface ShowFlags extends OutputFlags {
  server: string;
  out?: string;
}

export function register(program: Command): void {
  program
    .command("show")
    .description("print the result of a run on a Tarpon platform, with the key in TARPON_API_KEY")
    .argument("<run-id>")
    .option("--server <url>", "the platform's address", "http://127.0.0.1:4400")
    .option("--out <dir>", "also download the run's reports there")
    .option("--json", "print one JSON value, and nothing else, on standard output")
    .action(async (runId: string, flags: ShowFlags) => (await import("../remote/show.ts")).showRun(runId, flags));
}
