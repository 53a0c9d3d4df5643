import { Refusal } from "@tarpon/shared/client";
import {
  boundProblems,
  type CurrentCase,
  MAX_CASES_PER_PROGRESS,
  type MessageTally,
  type Outcome,
  progressAnswerSchema,
  shortText,
} from "@tarpon/shared/contracts";
import { messageOf, type Problem } from "@tarpon/shared/problems";
import type { CaseHeader, CaseSummary } from "@tarpon/shared/report";
import { z } from "zod";
import type { Session } from "./session.ts";
import { Steering } from "./steering.ts";

const RENEWALS_PER_LEASE = 6;
/** Quick cases share a request, and the more so the slower the API answers. */
const PROGRESS_DELAY_MILLIS = { least: 50, most: 1000 };
const MAX_PROGRESS_CHARACTERS = 1_000_000;
const MAX_CASE_TEXT = 20_000;

/** The report's parts hold the whole text. */
const bounded = ({ id, description, failure, ...rest }: CaseSummary): CaseSummary => ({
  ...rest,
  id: shortText(id, MAX_CASE_TEXT),
  description: shortText(description, MAX_CASE_TEXT),
  ...(failure && { failure: { ...failure, reason: shortText(failure.reason, MAX_CASE_TEXT) } }),
});

function nextBatch(cases: CaseSummary[]): CaseSummary[] {
  let characters = 0;
  return cases.slice(0, MAX_CASES_PER_PROGRESS).filter((summary, index) => {
    characters += JSON.stringify(summary).length;
    return index === 0 || characters <= MAX_PROGRESS_CHARACTERS;
  });
}

/** The right to run one run. It renews itself with the run's progress, and stops the run once it cannot. */
export class Lease {
  readonly steering = new Steering({ changed: () => this.renewSoon(), gaveUp: (reason) => this.stop(reason) });
  readonly control = this.steering.control;
  messages: MessageTally = { chunks: 0, stored: 0, lost: 0 };
  private readonly unsent: CaseSummary[] = [];
  private readonly problems: Problem[] = [];
  private currentCase: CurrentCase | null = null;
  private readonly heartbeat: NodeJS.Timeout;
  private readonly expiry: NodeJS.Timeout;
  private due?: NodeJS.Timeout;
  private renewing?: Promise<void>;
  private answerMillis = 0;
  private isClosed = false;

  constructor(
    private readonly session: Session,
    private readonly runId: string,
    private readonly leaseToken: string,
  ) {
    this.heartbeat = setInterval(() => this.renewSoon(), session.leaseMillis / RENEWALS_PER_LEASE);
    // By then the platform may have declared the run over, and no order may follow that.
    this.expiry = setTimeout(() => this.stop("The runner could not renew its lease in time."), session.leaseMillis);
  }

  /** Calls one of the run's own routes. */
  async call<Answer>(route: string, body: object, answer: z.ZodType<Answer>): Promise<Answer> {
    const { runId, leaseToken } = this;
    try {
      return await this.session.api.post(`/runner/runs/${runId}/${route}`, { ...body, leaseToken }, answer);
    } catch (error) {
      if (error instanceof Refusal) this.control.stop();
      throw error;
    }
  }

  caseStarted({ order, id, description }: CaseHeader): void {
    this.currentCase = { order, id: shortText(id, 200), description: shortText(description, 500) };
    this.renewSoon();
  }

  casesFinished(cases: CaseSummary[]): void {
    if (cases.length === 0) return;
    this.unsent.push(...cases.map(bounded));
    if (cases.some(({ order }) => order === this.currentCase?.order)) this.currentCase = null;
    this.renewSoon();
  }

  interrupt(): void {
    this.stop("The runner was shut down during the run.");
  }

  renewSoon(): void {
    if (this.isClosed) return;
    const delay = Math.min(Math.max(2 * this.answerMillis, PROGRESS_DELAY_MILLIS.least), PROGRESS_DELAY_MILLIS.most);
    this.due ??= setTimeout(() => {
      this.due = undefined;
      if (this.renewing) return this.renewSoon();
      this.renewing = this.renew()
        .catch((error) => this.stop(`The runner could not report its progress: ${messageOf(error)}`))
        .finally(() => {
          this.renewing = undefined;
        });
    }, delay);
  }

  /** If this fails, the lease runs out and the sweeper ends the run with what the stores hold. */
  async finish({ status, cases, problems }: Omit<Outcome, "messages">): Promise<void> {
    this.isClosed = true;
    for (const timer of [this.heartbeat, this.due, this.expiry]) clearTimeout(timer);
    this.steering.close();
    await this.renewing;
    if (this.unsent.length > 0) await this.renew();
    const causes = status === "EXECUTED" ? [] : this.problems;
    const outcome: Outcome = {
      status,
      cases,
      problems: boundProblems([...problems, ...causes]),
      messages: this.messages,
    };
    await this.call("finish", outcome, z.unknown());
  }

  private async renew(): Promise<void> {
    do {
      const cases = nextBatch(this.unsent);
      const { pause, obeyed } = this.steering;
      const progress = { cases, currentCase: this.currentCase, messages: this.messages, pause, obeyed };
      const askedAt = performance.now();
      const { stop, command } = await this.call("progress", progress, progressAnswerSchema);
      this.answerMillis = performance.now() - askedAt;
      this.unsent.splice(0, cases.length);
      if (!this.isClosed) this.expiry.refresh();
      if (stop && !this.control.stopped) this.control.stop();
      if (command) this.steering.obey(command);
    } while (this.unsent.length > 0);
  }

  private stop(message: string): void {
    if (this.problems.length === 0) this.problems.push({ severity: "error", message });
    this.control.stop();
  }
}
