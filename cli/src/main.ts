import { InputError, messageOf, type Problem } from "@tarpon/shared/problems";
import { printableLines } from "@tarpon/shared/report";
import { Command, CommanderError } from "commander";
import manifest from "../../package.json" with { type: "json" };
import * as check from "./commands/check.ts";
import * as convert from "./commands/convert.ts";
import * as coverage from "./commands/coverage.ts";
import * as dictionary from "./commands/dictionary.ts";
import * as hostedRunner from "./commands/hosted-runner.ts";
import * as library from "./commands/library.ts";
import * as listen from "./commands/listen.ts";
import * as pluginTypes from "./commands/plugin-types.ts";
import * as record from "./commands/record.ts";
import * as run from "./commands/run.ts";
import * as runner from "./commands/runner.ts";
import * as sequence from "./commands/sequence.ts";
import * as serve from "./commands/serve.ts";
import * as show from "./commands/show.ts";
import { BAD_INPUT, COULD_NOT_RUN, CommandError, printJson, resultWithoutCases } from "./output.ts";
import { dismissPlugins } from "./plugins.ts";

const COMMANDS = [
  run,
  library,
  check,
  coverage,
  listen,
  sequence,
  convert,
  record,
  dictionary,
  serve,
  show,
  runner,
  pluginTypes,
  hostedRunner,
];

function reportFailure(error: unknown): void {
  const isUsage = error instanceof CommanderError;
  if (isUsage && error.exitCode === 0) return;
  const isBadInput =
    isUsage || error instanceof InputError || (error instanceof CommandError && error.exitCode === BAD_INPUT);
  process.exitCode = isBadInput ? BAD_INPUT : COULD_NOT_RUN;
  const problems: Problem[] =
    error instanceof InputError
      ? error.problems
      : [{ severity: "error", message: messageOf(error).replace(/^error: /, "") }];
  if (process.argv.includes("--json"))
    printJson(resultWithoutCases(isBadInput ? "INIT_FAILED" : "RUN_FAILED", problems));
  else if (!isUsage) console.error(`error: ${printableLines(messageOf(error)).join("\n")}`);
  if (process.env.TARPON_DEBUG) console.error(error);
}

// Node's own exit code for a crash is 1, which here means that a case failed.
process.on("uncaughtException", (error) => {
  reportFailure(error);
  process.exit(COULD_NOT_RUN);
});
// A reader such as `head` may leave early; the run and its reports go on.
process.stdout.on("error", () => {});

const program = new Command("tarpon")
  .description("Tests the message flows of trading systems, from Sailfish matrices.")
  .version(manifest.version)
  .showHelpAfterError("Add --help to see the options.")
  .exitOverride();
for (const command of COMMANDS) command.register(program);

await program.parseAsync().catch(reportFailure);
dismissPlugins();
