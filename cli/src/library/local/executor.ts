import { once } from "node:events";
import { captureInFolder } from "@tarpon/runners/capture";
import { LINGER_MILLIS, RunControl, runMatrix } from "@tarpon/runners/engine";
import { reportFolder } from "@tarpon/runners/report";
import {
  type LibraryExecutor,
  type LibraryScript,
  type Placeholders,
  type ScriptList,
  servicesFor,
} from "@tarpon/shared/library";
import { messageOf, type Problem } from "@tarpon/shared/problems";
import { type LibraryJob, planScript } from "../inputs.ts";
import type { Ledger } from "../ledger.ts";
import { endingOf, type ScriptRecord } from "../result.ts";
import { answerQuestions } from "./questions.ts";
import { ExecutorServices, listeningPorts } from "./services.ts";

/** What Sailfish's executors call theirs, and so what `GetEnvironmentName` returns. */
const ENVIRONMENT_NAME = "bb__automation";

export interface LocalRun extends LibraryJob {
  ledger: Ledger;
  placeholders: Placeholders;
  interruption: AbortSignal;
}

/** An executor inside this process: a set of services, and one script at a time. */
export class LocalExecutor {
  readonly name: string;
  private readonly services: ExecutorServices;
  private list?: ScriptList;
  private control?: RunControl;
  private readonly interrupted: Promise<unknown>;

  constructor(
    private readonly declared: LibraryExecutor,
    private readonly run: LocalRun,
  ) {
    this.name = declared.name;
    this.services = new ExecutorServices(run.inputs);
    this.interrupted = once(run.interruption, "abort").then(() => this.control?.stop());
  }

  /** Those that it listens on, or may before its list ends. */
  get heldPorts(): number[] {
    return [...this.services.openPorts, ...(this.list ? this.portsFor(this.list) : [])];
  }

  portsFor(list: ScriptList): number[] {
    return listeningPorts(
      this.servicesFor(list).map(({ config }) => config),
      this.services.environment.plugins,
    );
  }

  async open(): Promise<void> {
    await this.services.hold(this.servicesFor());
    await this.services.start("EXECUTOR");
  }

  close(): Promise<void> {
    return this.services.environment.stopAll();
  }

  /** Throws when the list's services cannot start. Call `endList` either way. */
  async beginList(list: ScriptList): Promise<void> {
    this.list = list;
    await this.services.hold(this.servicesFor(list));
    await this.services.start("LIST");
  }

  async endList(): Promise<void> {
    try {
      await this.services.stop("LIST");
      await this.services.hold(this.servicesFor());
    } finally {
      this.list = undefined;
    }
  }

  /** Never throws. */
  runScript(list: ScriptList, script: LibraryScript): Promise<Partial<ScriptRecord>> {
    return this.execute(list, script).catch((error) => ({ status: "NOT_STARTED", cause: messageOf(error) }));
  }

  private async execute(list: ScriptList, script: LibraryScript): Promise<Partial<ScriptRecord>> {
    const { inputs, placeholders, ledger, flags, interruption } = this.run;
    const { services } = this;
    const { options, autostart, compile } = planScript(inputs, { executor: this.declared, list, script }, placeholders);
    await services.hold();
    await Promise.race([services.settle(), this.interrupted]);
    if (interruption.aborted) return {};

    const control = new RunControl();
    this.control = control;
    let cause: string | undefined;
    answerQuestions(control, `${list.name} / ${script.name}`, (why) => {
      cause = why;
    });
    const compilation = compile();
    const { services: named = [], computesServices } = compilation.program ?? {};
    const needed = services.environment
      .all()
      .map(({ name }) => name)
      .filter((name) => computesServices || named.includes(name) || services.serverNames.includes(name));
    if (autostart) await services.stopDropped(needed);
    const folder = ledger.folderOf(script.line);
    const summary = await runMatrix({
      compilation,
      environment: services.environment,
      environmentName: ENVIRONMENT_NAME,
      options: { ...options, capture: flags.capture ?? options.capture },
      control,
      captureStore: captureInFolder(folder.path),
      autostart: autostart && needed,
      lingerMillis: LINGER_MILLIS,
      listeners: [reportFolder(folder.path)],
      machine: { allowScripts: flags.allowScripts, dataFiles: new Map(flags.dataFile) },
    });
    const problems: Problem[] = cause ? [{ severity: "error", message: cause }, ...summary.problems] : summary.problems;
    return { ...endingOf({ ...summary, problems }), reports: folder.relative };
  }

  private servicesFor(list?: ScriptList) {
    return servicesFor(this.run.inputs.library, this.run.inputs.secrets, this.declared, list);
  }
}
