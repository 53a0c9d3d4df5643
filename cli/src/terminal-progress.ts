import { amended, causeOf } from "@tarpon/shared/analysis";
import {
  type ActionRecord,
  type CaseHeader,
  type CaseSummary,
  caseName,
  describeAction,
  type EnumLabels,
  formatDuration,
  labelsOf,
  plural,
  printable,
  type RunEvent,
  type RunListener,
} from "@tarpon/shared/report";
import type { ServiceEvent } from "@tarpon/shared/services";
import { failureLines } from "./terminal-result.ts";
import { type Colors, caseLines, colorsFor, indented } from "./terminal-style.ts";

/** The most failed actions printed for one case. */
export const MAX_PRINTED_FAILURES = 3;
/** The most service warnings printed during one case. */
export const MAX_PRINTED_WARNINGS = 5;

/** The most corrections printed for late messages. The closing summary counts them all. */
const MAX_PRINTED_AMENDMENTS = 10;

const REDRAW_MS = 200;
const ERASE_LINE = "\r\x1b[2K";
// A line that wrapped could not be erased, and wide characters make its length no guide.
const unwrapped = (line: string) => `\x1b[?7l${line}\x1b[?7h`;

type Stream = Pick<NodeJS.WriteStream, "write"> & Partial<Pick<NodeJS.WriteStream, "isTTY" | "columns">>;

interface RunningCase {
  header: CaseHeader;
  since: number;
  actions: number;
  failures: ActionRecord[];
}

class Progress implements RunListener {
  private readonly live: boolean;
  private plannedCases = 0;
  private labels: EnumLabels = {};
  private readonly dictionariesByService = new Map<string | undefined, string>();
  private readonly printedCauses = new Map<number, string>();
  private running?: RunningCase;
  private timer?: NodeJS.Timeout;
  private drawn = false;
  private amendments = 0;
  private printedWarnings = new Set<string>();
  private unprintedWarnings = 0;

  constructor(
    private readonly stream: Stream,
    private readonly colors: Colors,
  ) {
    this.live = Boolean(stream.isTTY) && process.env.TERM !== "dumb";
  }

  onEvent(event: RunEvent): void {
    switch (event.type) {
      case "action":
        if (!this.running) break;
        this.running.actions++;
        if (event.action.status === "FAILED" && this.running.failures.length < MAX_PRINTED_FAILURES) {
          this.running.failures.push(event.action);
        }
        break;
      case "message":
        this.dictionariesByService.set(event.message.service, event.message.namespace);
        break;
      case "service":
        if (event.event.level === "WARN" || event.event.level === "ERROR") this.warn(event.event);
        break;
      case "runStarted":
        this.labels = event.labels;
        this.plannedCases = event.run.plannedCases;
        if (this.plannedCases === 0) break;
        this.print([`${this.colors.bold(printable(event.run.matrix))}: ${plural(this.plannedCases, "case")}`, ""]);
        if (this.live) this.timer = setInterval(() => this.draw(), REDRAW_MS).unref();
        break;
      case "caseStarted":
        this.running = { header: event.case, since: performance.now(), actions: 0, failures: [] };
        this.draw();
        break;
      case "caseFinished":
        this.print([...this.linesOf(event.case), ...this.takeUnprinted()]);
        this.running = undefined;
        this.noteCause(event.case);
        break;
      case "caseAmended":
        this.printAmendment(event.case);
        break;
      case "runFinished":
        clearInterval(this.timer);
        this.print([...this.takeUnprinted(), ...(event.run.cases.length > 0 ? [""] : [])]);
        break;
    }
  }

  private linesOf(testCase: CaseSummary): string[] {
    const failed = testCase.status === "FAILED";
    const lines = caseLines({ ...testCase, id: caseName(testCase) }, this.colors);
    if (!failed) return lines;
    const failures = this.running?.failures ?? [];
    if (!failures.some(({ reason }) => reason === testCase.failure?.reason)) lines.push(...failureLines(testCase));
    for (const action of failures) {
      const labels = labelsOf(this.labels, this.dictionariesByService.get(action.service));
      lines.push(
        ...indented(describeAction({ ...amended(action, testCase), bugs: [] }, { paint: this.colors, labels })),
      );
    }
    const others = testCase.failedActions - failures.length;
    if (others > 0) lines.push(...indented([this.colors.dim(`and ${plural(others, "more failed action")}`)]));
    return lines;
  }

  private noteCause({ order, failure }: CaseSummary): void {
    if (failure) this.printedCauses.set(order, causeOf(failure).sentence);
  }

  /** Corrects what was printed as the case ended. */
  private printAmendment(testCase: CaseSummary): void {
    const { sentence } = causeOf(testCase.failure);
    if (sentence === this.printedCauses.get(testCase.order) || ++this.amendments > MAX_PRINTED_AMENDMENTS) return;
    this.noteCause(testCase);
    this.print([`${this.colors.yellow("late")}  ${printable(`${caseName(testCase)}: ${sentence}`)}`]);
  }

  private warn({ service, level, message }: ServiceEvent): void {
    const text = printable(`${service}: ${message}`);
    if (this.printedWarnings.has(text) || this.printedWarnings.size >= MAX_PRINTED_WARNINGS) {
      this.unprintedWarnings++;
      return;
    }
    this.printedWarnings.add(text);
    this.print([`${(level === "ERROR" ? this.colors.red : this.colors.yellow)("warn")}  ${text}`]);
  }

  private takeUnprinted(): string[] {
    const count = this.unprintedWarnings;
    this.unprintedWarnings = 0;
    this.printedWarnings = new Set();
    return count > 0 ? indented([this.colors.dim(`${plural(count, "more service warning")} in the report`)]) : [];
  }

  private print(lines: string[]): void {
    const text = (this.drawn ? ERASE_LINE : "") + lines.map((line) => `${line}\n`).join("");
    if (text) this.stream.write(text);
    this.drawn = false;
  }

  private draw(): void {
    if (!this.live) return;
    const line = this.running ? this.describe(this.running) : "Waiting for the services";
    this.stream.write(ERASE_LINE + unwrapped(this.colors.dim(line.slice(0, (this.stream.columns || 80) - 1))));
    this.drawn = true;
  }

  private describe({ header, since, actions }: RunningCase): string {
    const position = `${header.order}/${Math.max(header.order, this.plannedCases)}`;
    const elapsed = formatDuration((performance.now() - since) / 1000);
    return `${position.padEnd(4)}  ${printable(caseName(header))}  ${plural(actions, "action")}, ${elapsed}`;
  }
}

/** A line for each case as it ends, with the differences of a failure; on a terminal, a live line for the running one. */
export const terminalProgress = (stream: Stream, colors = colorsFor(stream)): RunListener =>
  new Progress(stream, colors);
