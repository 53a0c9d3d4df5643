import { setTimeout as sleep } from "node:timers/promises";
import { type ApiClient, Refusal } from "@tarpon/shared/client";
import {
  type BigButtonList,
  type BigButtonScript,
  type BigButtonView,
  bigButtonViewSchema,
  caseSummarySchema,
  runSchema,
  summaryOfRun,
} from "@tarpon/shared/contracts";
import type { ListState } from "@tarpon/shared/library";
import { messageOf } from "@tarpon/shared/problems";
import { printable } from "@tarpon/shared/report";
import { listAll } from "../../remote/connect.ts";
import { POLL_MILLIS } from "../../remote/follow.ts";
import { clearReports, downloadReports } from "../../remote/reports.ts";
import type { Ledger } from "../ledger.ts";
import { endingOf, type ScriptRecord } from "../result.ts";

/** A runner takes a moment to start, which is not worth a line. */
const QUIET_MILLIS = 10_000;

export const viewOf = (api: ApiClient, id: string, query = "") =>
  api.get(`/big-buttons/${id}?${query}`, bigButtonViewSchema);

const stateOf = ({ state }: BigButtonList): ListState => (state === "NOT_RUN" ? "QUEUED" : state);

/** Why nothing, or less than might, is happening. */
function delaysOf({ state, waitingFor, executors }: BigButtonView): string[] {
  const waits = executors.filter((executor) => executor.message && executor.state !== "ERROR");
  return [
    ...(state === "PAUSED" ? ["The Big Button is paused."] : []),
    ...(waitingFor ? [waitingFor] : []),
    ...waits.map(({ name, message }) => `${name}: ${message}`),
  ];
}

/** Copies a Big Button's progress into the ledger, and saves each script's reports as it ends. */
export class Follower {
  /** Why some reports could not be had. */
  unsaved?: string;
  private readonly recorded = new Set<number>();
  private delayedSince = new Map<string, number>();

  constructor(
    private readonly api: ApiClient,
    private readonly id: string,
    private readonly ledger: Ledger,
  ) {}

  async untilFinished(): Promise<BigButtonView> {
    for (let pause = POLL_MILLIS.first; ; pause = Math.min(pause * 1.1, POLL_MILLIS.longest)) {
      const view = await this.look();
      this.tellOf(view);
      if (view.state === "FINISHED") break;
      for (const list of view.lists) {
        const known = this.ledger.list(list.line).scripts.filter(({ line }) => this.recorded.has(line)).length;
        const fuller = list.scriptCounts.ended > known ? await viewOf(this.api, this.id, `list=${list.line}`) : view;
        await this.record(fuller.lists.find(({ line }) => line === list.line) ?? list);
      }
      await sleep(pause);
    }
    const view = await viewOf(this.api, this.id);
    for (const list of view.lists) await this.record(list, { isFinal: true });
    return view;
  }

  private async look(): Promise<BigButtonView> {
    try {
      return await viewOf(this.api.withPatience(0), this.id, "scripts=none");
    } catch (error) {
      if (error instanceof Refusal) throw error;
      console.error(`${printable(messageOf(error))} Trying again.`);
      return viewOf(this.api, this.id, "scripts=none");
    }
  }

  private tellOf(view: BigButtonView): void {
    const failed = view.executors.filter(({ state }) => state === "ERROR");
    for (const message of [...view.warnings, ...failed.map(({ name, message }) => `${name}: ${message}`)]) {
      if (!this.ledger.hasReported(message)) this.ledger.report({ severity: "warning", message });
    }
    const now = performance.now();
    this.delayedSince = new Map(delaysOf(view).map((delay) => [delay, this.delayedSince.get(delay) ?? now]));
    for (const [delay, since] of this.delayedSince) {
      if (now - since < QUIET_MILLIS) continue;
      console.error(printable(delay));
      this.delayedSince.set(delay, Number.POSITIVE_INFINITY);
    }
  }

  private async record(list: BigButtonList, { isFinal = false } = {}): Promise<void> {
    const hasBeenRun = list.state === "FINISHED" && this.ledger.list(list.line).state === "QUEUED";
    this.ledger.moveList(list.line, hasBeenRun ? "RUNNING" : stateOf(list), list.executor);
    for (const script of list.scripts) {
      if (this.recorded.has(script.line) || (script.state !== "FINISHED" && !isFinal)) continue;
      this.ledger.endScript(script.line, await this.endingOf(script));
      this.recorded.add(script.line);
    }
    this.ledger.moveList(list.line, stateOf(list), list.executor);
  }

  /** The Big Button's word on the script stands; its run adds the cases and the reports. */
  private async endingOf(script: BigButtonScript): Promise<Partial<ScriptRecord>> {
    const { api } = this;
    const { line, runId, status, passed, conditionallyPassed, failed, cause, seconds } = script;
    const ending = { status, passed, conditionallyPassed, failed, cause, seconds };
    if (!runId) return ending;
    const found: Partial<ScriptRecord> = { runId };
    try {
      const run = await api.get(`/runs/${runId}`, runSchema);
      Object.assign(found, endingOf(summaryOfRun(run, await listAll(api, `/runs/${runId}/cases`, caseSummarySchema))));
      const folder = this.ledger.folderOf(line);
      clearReports(folder.path);
      await downloadReports(api, runId, folder.path);
      found.reports = folder.relative;
    } catch (error) {
      // Only a refusal, or a full disk, leaves the next script worth trying.
      if (!(error instanceof Refusal) && !(await this.isReachable())) throw error;
      this.unsaved ??= `The reports of "${script.name}" were not saved: ${messageOf(error)}`;
    }
    return { ...found, ...ending };
  }

  private isReachable(): Promise<boolean> {
    return viewOf(this.api.withPatience(0), this.id, "scripts=none").then(Boolean, () => false);
  }
}
