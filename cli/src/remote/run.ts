import { randomUUID } from "node:crypto";
import { type ApiClient, Refusal } from "@tarpon/shared/client";
import { CAPTURE_FILE, environmentSchema, type newRunSchema, type Run, runSchema } from "@tarpon/shared/contracts";
import { didYouMean, hasErrors, messageOf, type Problem } from "@tarpon/shared/problems";
import { toRunResult } from "@tarpon/shared/report";
import type { z } from "zod";
import type { RunFlags } from "../commands/run.ts";
import type { RunInputs } from "../inputs.ts";
import { BAD_INPUT, COULD_NOT_RUN, CommandError, printResult } from "../output.ts";
import { printFiles } from "../report-files.ts";
import { stoppedOnInterrupt } from "../signals.ts";
import { terminalProgress } from "../terminal.ts";
import { connect, listAll } from "./connect.ts";
import { followRun } from "./follow.ts";
import { clearReports, downloadReports } from "./reports.ts";
import { upload, uploadDictionaries } from "./upload.ts";

const NO_CAPTURE: Problem = {
  severity: "warning",
  message:
    "The run has no traffic capture: it had no service that can be captured, or its runner or server is too old.",
};

async function findEnvironment(api: ApiClient, name: string): Promise<{ id: string }> {
  const all = await listAll(api, "/environments", environmentSchema);
  const found = all.find((environment) => environment.name === name);
  if (found) return { id: found.id };
  const names = all.map((environment) => environment.name);
  throw new CommandError(`The workspace has no environment "${name}".${didYouMean(name, names)}`, BAD_INPUT);
}

/** With `--services`, the run takes no file or service from the workspace. */
async function requestOf(api: ApiClient, inputs: RunInputs, flags: RunFlags): Promise<z.input<typeof newRunSchema>> {
  const { services, dictionaryFiles, options } = inputs;
  const environment = flags.services ? { services } : await findEnvironment(api, flags.environment ?? "default");
  const dictionaries = await uploadDictionaries(api, dictionaryFiles);
  return {
    matrix: await upload(api, inputs.matrix),
    environment,
    dictionaries: flags.services || flags.dictionary ? dictionaries : undefined,
    // Left out, these three take the workspace's settings.
    options: {
      ...options,
      failUnexpected: flags.failUnexpected ? options.failUnexpected : undefined,
      precision: flags.precision ? options.precision : undefined,
      similarOrder: flags.similarOrder ? options.similarOrder : undefined,
    },
    // So that a request whose answer was lost can be repeated.
    idempotencyKey: flags.idempotencyKey ?? randomUUID(),
    tags: flags.tag,
  };
}

/** Gives the problems instead when an input is faulty. */
async function queue(api: ApiClient, inputs: RunInputs, flags: RunFlags): Promise<Run | Problem[]> {
  try {
    const request = await requestOf(api, inputs, flags);
    return await stoppedOnInterrupt(api.post("/runs", request, runSchema), ({ id }) =>
      api.post(`/runs/${id}/stop`, {}, runSchema),
    );
  } catch (error) {
    if (error instanceof Refusal && hasErrors(error.problems)) return error.problems;
    throw error;
  }
}

/** Faulty input runs nothing, and is reported as it is without a server. */
async function reportFaults(inputs: RunInputs, flags: RunFlags, found: Problem[] = []): Promise<void> {
  const { runLocally } = await import("../local-run.ts");
  await runLocally({ ...inputs, problems: [...inputs.problems, ...found] }, flags);
}

export async function runRemotely(server: string, inputs: RunInputs, flags: RunFlags): Promise<void> {
  if (flags.services && flags.environment) {
    throw new CommandError("With --server, give --services or a stored --environment, not both.", BAD_INPUT);
  }
  if (hasErrors(inputs.problems)) return reportFaults(inputs, flags);
  clearReports(flags.out);
  const api = await connect(server, flags.patience);
  const run = await queue(api, inputs, flags);
  if (Array.isArray(run)) return reportFaults(inputs, flags, run);

  const later = `\`tarpon show ${run.id} --server ${api.origin} --out DIR\``;
  const summary = await followRun(api, run, flags.json ? undefined : terminalProgress(process.stdout)).catch(
    (error) => {
      throw new CommandError(`${messageOf(error)} The run may still be going: ${later} gives its result.`);
    },
  );
  const unsaved = await downloadReports(api, run.id, flags.out).then(
    (saved): Problem[] => (flags.capture && !saved.includes(CAPTURE_FILE) ? [NO_CAPTURE] : []),
    (error): Problem[] => [
      { severity: "error", message: `The reports were not saved: ${messageOf(error)} Try ${later}.` },
    ],
  );
  const known = new Set(summary.problems.map(({ message }) => message));
  const problems = [...inputs.problems.filter(({ message }) => !known.has(message)), ...summary.problems, ...unsaved];
  printResult(toRunResult({ ...summary, problems }, run.id), { ...flags, progressShown: true });
  if (hasErrors(unsaved)) process.exitCode = COULD_NOT_RUN;
  else if (!flags.json && summary.cases.length) printFiles(flags.out);
}
