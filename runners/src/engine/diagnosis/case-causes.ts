import { type Amendment, type Cause, causeOfReason, MAX_AMENDMENTS } from "@tarpon/shared/analysis";
import { type CaseSummary, describeStall } from "@tarpon/shared/report";
import type { StepResult } from "../action-record.ts";
import type { Analyst } from "./analyst.ts";
import { isUnsettled, type Watch } from "./late-watch.ts";
import { causeOfStep } from "./step-cause.ts";

type Failure = NonNullable<CaseSummary["failure"]>;

interface FailedRow {
  cause: Cause;
  /** What it blames is in another state, and so may be just another report of the order. */
  isDoubtful: boolean;
  watch?: Watch;
  amendment?: Amendment;
}

/** The causes of one case's failed rows, which late messages may change after the case is over. */
export class CaseCauses {
  onAmended?: () => void;
  private watched: FailedRow[] = [];
  /** The failed rows of each `#outcome` group that is not yet judged. */
  private readonly alternatives = new Map<string, FailedRow[]>();
  /** The rows behind the case's first failure, and until it has one, behind the latest thing that failed. */
  private culprits: FailedRow[] = [];
  private isDecided = false;

  constructor(private readonly analyst: Analyst) {}

  rowFailed(result: StepResult): void {
    const { step, row, at } = result;
    const finding = row?.finding;
    if (!finding && this.isDecided) return;
    const cause = finding?.diagnosis.cause ?? this.analyst.guarded(() => causeOfStep(result));
    if (!cause) return;
    const isDoubtful = cause.kind === "differs" && Boolean(finding?.diagnosis.candidates[0]?.features.failedState);
    const failed: FailedRow = { cause, isDoubtful };
    if (!this.isDecided) this.culprits = [failed];
    const group = step.outcome?.group;
    if (group !== undefined) this.alternatives.set(group, [...(this.alternatives.get(group) ?? []), failed]);
    if (!finding || !isUnsettled(cause.kind) || this.watched.length >= MAX_AMENDMENTS) return;
    failed.watch = {
      wish: finding.wish,
      wasAnswered: finding.wasAnswered,
      amend: (candidate) => {
        failed.cause = candidate.cause;
        failed.isDoubtful = false;
        failed.amendment = { row: step.row, at, candidate };
        this.onAmended?.();
      },
    };
    this.watched.push(failed);
    this.analyst.late.open(failed.watch);
  }

  /** A judgement that no single row made: of an `#outcome` group, or of the messages left over. */
  concluded(group: string | undefined, hasFailed: boolean): void {
    const rows = (group !== undefined && this.alternatives.get(group)) || [];
    if (group !== undefined) this.alternatives.delete(group);
    if (!hasFailed) this.unwatch(rows);
    if (!this.isDecided) this.culprits = hasFailed ? rows : [];
  }

  /** The case has its first failure. One with no row is none of the rows' doing. */
  decide({ row }: Failure): void {
    if (!this.isDecided && row === undefined) this.culprits = [];
    this.isDecided = true;
  }

  /** Adds the cause. Of several alternatives, one that found something says more than those that found nothing. */
  explain(failure: Failure): Pick<CaseSummary, "failure" | "amendments"> {
    const telling = this.culprits.filter(({ cause }) => cause.kind !== "missing");
    const culprit = telling.find(({ isDoubtful }) => !isDoubtful) ?? telling[0] ?? this.culprits[0];
    const found = culprit?.cause ?? causeOfReason(failure);
    const mayBeStall = failure.stall && ["missing", "late", "disconnected"].includes(found.kind);
    const note = mayBeStall && failure.stall ? ` ${describeStall(failure.stall)}` : "";
    const amendments = this.watched.flatMap(({ amendment }) => amendment ?? []);
    return {
      failure: { ...failure, cause: { ...found, sentence: found.sentence + note } },
      ...(amendments.length > 0 && { amendments }),
    };
  }

  private unwatch(rows: readonly FailedRow[]): void {
    for (const { watch } of rows) if (watch) this.analyst.late.close(watch);
    this.watched = this.watched.filter((row) => !rows.includes(row));
  }
}
