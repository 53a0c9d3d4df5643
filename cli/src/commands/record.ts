import { type Command, InvalidArgumentError } from "commander";
import { withEnvironmentFlags } from "../flags.ts";
import type { RecordFlags } from "../record.ts";

function milliseconds(text: string): number {
  if (!/^\d{1,7}$/.test(text)) throw new InvalidArgumentError("Write it as a whole number of milliseconds.");
  return Number(text);
}

export function register(program: Command): void {
  withEnvironmentFlags(program.command("record"))
    .description("turn a FIX log into a matrix; opens no connection")
    .argument("<log...>", "a FIX log, or one for each session")
    .requiredOption("--out <matrix>", "the file to write; its extension gives the format")
    .option("--timeout <ms>", "how long a row waits for an answer (default: 5000)", milliseconds)
    .option("--settle <ms>", "how long each case waits for an answer too many (default: 100)", milliseconds)
    .option("--one-case", "put everything in one case, in the log's order")
    .option("--force", "replace the matrix if it exists")
    .action(async (paths: string[], flags: RecordFlags) => {
      const { record } = await import("../record.ts");
      await record(paths, flags);
    });
}
