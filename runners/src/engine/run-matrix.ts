import type { Dictionary } from "@tarpon/shared/dictionary";
import type { Compilation, Program } from "@tarpon/shared/matrix";
import { toText } from "@tarpon/shared/message";
import { messageOf, type Problem } from "@tarpon/shared/problems";
import {
  type CaseSummary,
  type EnumLabels,
  REPORT_FORMAT,
  type RunHeader,
  type RunListener,
  type RunStatus,
  type RunSummary,
  type Verdict,
} from "@tarpon/shared/report";
import { type CaptureStore, isChosen } from "../capture/choice.ts";
import { describeStartFailure } from "../services/index.ts";
import { optimizeSooner } from "./optimize-sooner.ts";
import { Recorder } from "./recorder.ts";
import { runCase } from "./run-case.ts";
import { RunContext, type RunSetting } from "./run-context.ts";
import { RunControl, Stopped } from "./run-control.ts";

export interface RunRequest extends RunSetting {
  compilation: Compilation;
  listeners: readonly RunListener[];
  control?: RunControl;
  /** Without it, no traffic is captured. */
  captureStore?: CaptureStore;
  /** False leaves the services as they are. A list names those to start, in place of the run's own. */
  autostart?: boolean | readonly string[];
  /** The first case waits for it, with the run already recording. */
  beforeCases?: () => Promise<void>;
  /** The longest wait after the last case for a message that a failed row missed. None when absent. */
  lingerMillis?: number;
}

interface Progress {
  cases: CaseSummary[];
  problems: Problem[];
}

function labelsOf(dictionaries: Iterable<Dictionary>): EnumLabels {
  const ofFields = ({ fields }: Dictionary) =>
    [...fields.values()]
      .filter(({ values }) => values.size)
      .map(({ name, values }) => [name, Object.fromEntries([...values].map(([label, raw]) => [toText(raw), label]))]);
  return Object.fromEntries([...dictionaries].map((each) => [each.name, Object.fromEntries(ofFields(each))]));
}

/** A client that the matrix does not name may stay down; a server may be what its clients talk to. */
async function startServices(
  run: RunContext,
  services: readonly string[] | undefined,
  problems: Problem[],
): Promise<boolean> {
  const { environment } = run.setting;
  const failures = await run.waiter.unlessStopped(environment.startAll(services));
  const isFatal = (name: string) =>
    run.servicesInUse.has(name) || environment.get(name).type.declaration.role === "server";
  for (const failure of failures) {
    problems.push({ severity: isFatal(failure.service) ? "error" : "warning", message: describeStartFailure(failure) });
  }
  return !failures.some(({ service }) => isFatal(service));
}

async function runCases(run: RunContext, cases: CaseSummary[]): Promise<void> {
  let hasBailed = false;
  for (const testCase of run.program.cases) {
    // Last blocks clean up after the cases, so they run regardless.
    if (hasBailed && testCase.type !== "LastBlock") continue;
    await run.waiter.readSockets();
    run.control.holdBefore(testCase.row);
    await run.waiter.whilePaused();
    const summary = await runCase(run, testCase, cases.length + 1);
    cases.push(summary);
    await run.recorder.settle();
    if (summary.status === "FAILED") run.waiter.throwIfStopped();
    hasBailed ||= run.setting.options.bail && summary.status === "FAILED";
  }
}

async function execute(run: RunContext, request: RunRequest, { cases, problems }: Progress): Promise<RunStatus> {
  const { autostart = true, services, beforeCases } = request;
  try {
    run.waiter.throwIfStopped();
    if (autostart && !(await startServices(run, autostart === true ? services : autostart, problems)))
      return "RUN_FAILED";
    if (beforeCases) await run.waiter.unlessStopped(beforeCases());
    await runCases(run, cases);
    if (request.lingerMillis) await run.analyst.linger(request.lingerMillis);
    return "EXECUTED";
  } catch (error) {
    if (!run.recorder.failure || !(error instanceof Stopped))
      problems.push({ severity: "error", message: messageOf(error) });
    return error instanceof Stopped ? "INTERRUPTED" : "RUN_FAILED";
  } finally {
    problems.push(...(run.stalls?.warnings ?? []));
    run.close();
    problems.push(...run.analyst.warnings);
  }
}

const serversOf = ({ environment }: RunRequest) =>
  environment.all().flatMap(({ name, type }) => (type.declaration.role === "server" ? name : []));

/** Loads the capture only for a run that asks for one. */
async function executeCapturing(open: () => RunContext, request: RunRequest, progress: Progress): Promise<RunStatus> {
  const { environment, options, captureStore: store } = request;
  if (!store || !environment.all().some((service) => isChosen(service, options.capture))) {
    return execute(open(), request, progress);
  }
  const { Capture } = await import("../capture/capture.ts");
  const run = open();
  const capture = new Capture({ environment, store, option: options.capture, isOurs: run.isOurs });
  const status = await execute(run, request, progress);
  progress.problems.push(...(await capture.finish()));
  return status;
}

function headerOf({ compilation, environment, services }: RunRequest, program: Program | undefined): RunHeader {
  const own = environment.all().filter(({ name }) => services?.includes(name) ?? true);
  return {
    format: REPORT_FORMAT,
    matrix: compilation.matrix,
    startedAt: new Date().toISOString(),
    plannedCases: program?.cases.length ?? 0,
    services: own.map(({ config: { name, type } }) => ({ name, type })),
  };
}

/** Starts the services, runs the cases and tells the listeners. It leaves the services running, and never throws. */
export async function runMatrix(request: RunRequest): Promise<RunSummary> {
  const { compilation, listeners, control = new RunControl() } = request;
  const { program } = compilation;
  optimizeSooner();
  // Orders that cannot be recorded should not be sent.
  const recorder = new Recorder(listeners, () => control.stop());
  const header = headerOf(request, program);
  const progress: Progress = { cases: [], problems: [...compilation.problems] };
  const labels = labelsOf(program?.dictionaries.values() ?? []);
  recorder.add({ type: "runStarted", run: header, labels, servers: serversOf(request) });
  recorder.flush();

  const status = program
    ? await executeCapturing(() => new RunContext(request, program, control, recorder), request, progress)
    : "INIT_FAILED";

  const summarize = (): RunSummary => {
    const { failure } = recorder;
    const count = (verdict: Verdict) =>
      progress.cases.filter((each) => each.status === verdict && !each.uncounted).length;
    const lost: Problem[] = failure
      ? [{ severity: "error", message: `The run could not be recorded: ${messageOf(failure.cause)}` }]
      : [];
    return {
      ...header,
      status: failure ? "RUN_FAILED" : status,
      finishedAt: new Date().toISOString(),
      passed: count("PASSED"),
      conditionallyPassed: count("CONDITIONALLY_PASSED"),
      failed: count("FAILED"),
      cases: progress.cases,
      problems: [...progress.problems, ...lost],
    };
  };
  await recorder.settle();
  const summary = summarize();
  recorder.add({ type: "runFinished", run: summary });
  await recorder.settle();
  return recorder.failure ? summarize() : summary;
}
