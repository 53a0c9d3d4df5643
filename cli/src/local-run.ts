import { readFileSync } from "node:fs";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { captureInFolder } from "@tarpon/runners/capture";
import { LINGER_MILLIS, RunControl, runMatrix } from "@tarpon/runners/engine";
import { reportFolder } from "@tarpon/runners/report";
import { Environment, stateInFolder } from "@tarpon/runners/services";
import { printable, toRunResult } from "@tarpon/shared/report";
import type { RunFlags } from "./commands/run.ts";
import { FLIGHT_FILES, recordFlight, removeFlightFiles } from "./flight-files.ts";
import { compileInputs, type EnvironmentInputs, type RunInputs } from "./inputs.ts";
import { printResult } from "./output.ts";
import { printFiles } from "./report-files.ts";
import { onInterrupt } from "./signals.ts";
import { terminalProgress } from "./terminal.ts";

export const localEnvironment = ({ services, dictionaries, plugins }: EnvironmentInputs, stateDir?: string) =>
  new Environment({
    services,
    dictionaries,
    plugins,
    readLocalFile: (path) => readFileSync(path),
    state: stateDir ? (service) => stateInFolder(stateDir, service) : undefined,
  });

/** Lets whoever is at the terminal answer a pause. Returns the way to stop listening. */
function answerFromTerminal(control: RunControl): () => void {
  const terminal = createInterface({ input: process.stdin, terminal: false });
  const lines = terminal[Symbol.asyncIterator]();
  let isReading = false;
  const stopAsking = control.onChange(async () => {
    if (!control.paused) return;
    console.error(`${printable(control.question ?? "Paused")}\nEnter continues, s steps one row, q stops.`);
    if (isReading) return;
    isReading = true;
    const { done, value = "" } = await lines.next();
    isReading = false;
    if (!control.paused) return;
    const answer = value.trim().toLowerCase();
    // With no one left to answer, going on would skip what the row asked for.
    if (done || answer === "q") control.stop();
    else if (answer === "s") control.step();
    else control.resume();
  });
  return () => {
    stopAsking();
    terminal.close();
  };
}

export async function runLocally(inputs: RunInputs, flags: RunFlags): Promise<void> {
  const reports = reportFolder(flags.out);
  removeFlightFiles(flags.out);
  const endFlight = flags.profile ? await recordFlight(flags.out, inputs.matrix.name) : undefined;
  const compilation = compileInputs(inputs);
  const environment = localEnvironment(
    { ...inputs, services: compilation.program ? inputs.services : [] },
    flags.stateDir,
  );
  const control = new RunControl();
  onInterrupt(() => control.stop());
  const stopAsking = flags.askForContinue ? answerFromTerminal(control) : undefined;
  const summary = await runMatrix({
    compilation,
    environment,
    options: inputs.options,
    control,
    lingerMillis: LINGER_MILLIS,
    captureStore: captureInFolder(flags.out),
    listeners: flags.json ? [reports] : [reports, terminalProgress(process.stdout)],
    machine: { allowScripts: flags.allowScripts, dataFiles: new Map(flags.dataFile) },
    environmentName: flags.environment,
  });
  stopAsking?.();
  const problems = [...summary.problems, ...((await endFlight?.()) ?? [])];
  printResult(toRunResult({ ...summary, problems }), { ...flags, progressShown: true });
  if (!flags.json && summary.cases.length) printFiles(flags.out);
  if (!flags.json && endFlight) console.log(`Flight recording: ${join(flags.out, FLIGHT_FILES.html)}`);
  await environment.stopAll();
}
