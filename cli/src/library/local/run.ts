import { setMaxListeners } from "node:events";
import {
  MAX_LIBRARY_EXECUTORS,
  mayTake,
  nextList,
  type Reaction,
  reactionTo,
  reportFolders,
  type ScriptList,
  type Triggers,
  verdictOfList,
  verdictOfScript,
} from "@tarpon/shared/library";
import { messageOf } from "@tarpon/shared/problems";
import type { Verdict } from "@tarpon/shared/report";
import { onInterrupt } from "../../signals.ts";
import { type LibraryJob, placeholdersFrom } from "../inputs.ts";
import { Ledger } from "../ledger.ts";
import type { Ending, ScriptRecord } from "../result.ts";
import { LocalExecutor, type LocalRun } from "./executor.ts";

interface Offer extends ScriptList {
  triedBy: string[];
  /** Why the last executor could not prepare it. */
  obstacle?: string;
}

/** Hands a library's lists to its executors, which work side by side. */
class Dispatcher {
  private readonly aborter = new AbortController();
  private readonly run: LocalRun;
  private readonly executors: LocalExecutor[] = [];
  private readonly busy = new Map<LocalExecutor, Promise<unknown>>();
  private readonly waiting = new Set<Offer>();
  private interruption: Ending["interruption"];
  private hasWarnedOfMail = false;

  constructor(job: Omit<LocalRun, "interruption">) {
    setMaxListeners(MAX_LIBRARY_EXECUTORS, this.aborter.signal);
    this.run = { ...job, interruption: this.aborter.signal };
  }

  interrupt(interruption: Ending["interruption"]): void {
    this.interruption ??= interruption;
    this.aborter.abort();
  }

  async runAll(): Promise<Ending> {
    for (const list of this.run.inputs.library.scriptLists) {
      if (list.rejection === undefined) this.waiting.add({ ...list, triedBy: [] });
      else {
        this.endRest(list, { status: "REJECTED", cause: list.rejection });
        this.run.ledger.moveList(list.line, "REJECTED");
      }
    }
    if (!this.waiting.size) return {};
    try {
      await this.openExecutors();
      if (!this.executors.length && !this.interruption) return { fault: "No executor could be prepared." };
      for (this.dispatch(); this.busy.size; this.dispatch()) await Promise.race(this.busy.values());
      return { interruption: this.interruption };
    } finally {
      this.aborter.abort();
      await Promise.all(this.executors.map((executor) => executor.close()));
    }
  }

  /** One after another, so that a port that two of them want always goes to the first. */
  private async openExecutors(): Promise<void> {
    for (const declared of this.run.inputs.library.executors) {
      if (this.interruption) return;
      const executor = new LocalExecutor(declared, this.run);
      try {
        await executor.open();
        this.executors.push(executor);
      } catch (error) {
        this.warn(declared.line, `The executor "${declared.name}" is left out. ${messageOf(error)}`);
        await executor.close();
      }
    }
  }

  private dispatch(): void {
    for (const offer of this.waiting) {
      if (!this.interruption && !this.executors.some(({ name }) => mayTake(offer, name))) this.giveUp(offer);
    }
    if (this.interruption) return;
    // The executors share this machine's ports, so a list waits while another has one that it would listen on.
    for (const executor of this.executors.filter((each) => !this.busy.has(each))) {
      const taken = new Set(this.executors.flatMap((other) => (other === executor ? [] : other.heldPorts)));
      const isFree = (offer: Offer) => !taken.size || !executor.portsFor(offer).some((port) => taken.has(port));
      this.hand(executor, [...this.waiting].filter(isFree));
    }
    // With nothing under way, no port is going to come free.
    for (const executor of this.executors) if (!this.busy.size) this.hand(executor, [...this.waiting]);
  }

  private hand(executor: LocalExecutor, offers: Offer[]): void {
    const offer = nextList(offers, executor.name);
    if (!offer) return;
    this.waiting.delete(offer);
    const work = this.runList(executor, offer).finally(() => this.busy.delete(executor));
    this.busy.set(executor, work);
  }

  private async runList(executor: LocalExecutor, offer: Offer): Promise<void> {
    const { ledger } = this.run;
    ledger.moveList(offer.line, "RUNNING", executor.name);
    const obstacle = await executor.beginList(offer).then(() => undefined, messageOf);
    if (obstacle === undefined) {
      await this.runScripts(executor, offer);
      this.finish(offer, executor.name);
    }
    await executor.endList().catch((error) => this.warn(offer.line, messageOf(error)));
    if (obstacle === undefined) return;
    this.warn(offer.line, `The executor "${executor.name}" could not prepare "${offer.name}". ${obstacle}`);
    ledger.moveList(offer.line, "QUEUED");
    this.waiting.add({ ...offer, triedBy: [...offer.triedBy, executor.name], obstacle });
  }

  private async runScripts(executor: LocalExecutor, list: ScriptList): Promise<void> {
    for (const script of list.scripts) {
      if (this.interruption) return;
      const result = this.run.ledger.endScript(script.line, await executor.runScript(list, script));
      if (this.react(script, verdictOfScript(result))?.skip) {
        return this.endRest(list, { status: "SKIPPED", cause: `Row ${script.line}, ${script.name}, asked for it.` });
      }
    }
  }

  private giveUp(offer: Offer): void {
    this.waiting.delete(offer);
    this.endRest(offer, { status: "SKIPPED", cause: offer.obstacle ?? "Its executor could not be prepared." });
    this.finish(offer, offer.triedBy.at(-1));
  }

  private finish(list: ScriptList, executor?: string): void {
    this.run.ledger.moveList(list.line, "FINISHED", executor);
    this.react(list, verdictOfList(this.run.ledger.list(list.line)));
  }

  private endRest({ line }: ScriptList, ending: Partial<ScriptRecord>): void {
    const { ledger } = this.run;
    for (const script of ledger.list(line).scripts) if (script.status === null) ledger.endScript(script.line, ending);
  }

  /** What an interruption has cut short asks for nothing. */
  private react(row: { line: number; name: string; triggers: Triggers }, verdict: Verdict): Reaction | undefined {
    if (this.interruption) return undefined;
    const reaction = reactionTo(row.triggers, verdict);
    if (reaction.sendEmail && !this.hasWarnedOfMail) {
      this.hasWarnedOfMail = true;
      this.warn(row.line, "send_email sends nothing without --server.");
    }
    if (reaction.interrupt) {
      this.interrupt({ byUser: false, reason: `Row ${row.line}, ${row.name}, interrupted the library.` });
    }
    return reaction;
  }

  private warn(row: number, message: string): void {
    this.run.ledger.report({ severity: "warning", file: this.run.inputs.csv.name, row, message });
  }
}

export async function runLocally(job: LibraryJob): Promise<void> {
  const { library } = job.inputs;
  const placeholders = placeholdersFrom(new Date());
  const executors = library.executors.map(({ name }) => name);
  const plan = { executors, lists: library.scriptLists, folders: reportFolders(library, placeholders) };
  const ledger = new Ledger(plan, job.out, job.flags);
  ledger.report(...job.problems);
  const dispatcher = new Dispatcher({ ...job, ledger, placeholders });
  onInterrupt(() => dispatcher.interrupt({ byUser: true, reason: "The library was interrupted." }));
  ledger.close(await dispatcher.runAll());
}
