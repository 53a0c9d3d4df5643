import { valuesOf } from "@tarpon/shared/analysis";
import { bugCellsOf } from "@tarpon/shared/analysis/known-bug-text";
import {
  bugsOf,
  type CompareOptions,
  type Comparison,
  compareMessages,
  countFields,
  describeComparison,
  failedPaths,
  failsAKeyField,
  inFilterOrder,
  undecidedField,
} from "@tarpon/shared/compare";
import { sharingSteps } from "@tarpon/shared/expression";
import { CellError, type VerificationOrder } from "@tarpon/shared/matrix";
import { MASK, type Message } from "@tarpon/shared/message";
import type { FieldComparison, Verdict, Verification } from "@tarpon/shared/report";
import type { Traffic } from "../services/index.ts";
import { flattened } from "./flattened.ts";
import type { RunningRow } from "./running-row.ts";

/** The most similar messages that a failed row reports. */
export const MAX_SIMILAR_MESSAGES = 10;
const MOST_NAMED_FIELDS = 5;

/** A message that has been held against the filter. */
export interface Candidate {
  comparison: Comparison;
  /** Its id in the report. Asked for only if it is reported. */
  id(): number;
  /** Absent for a message of an earlier run, which was masked when it was stored. */
  traffic?: Traffic;
}

/** The fields in which a message's own record masks something, such as a Text that quotes a password. */
export function partlyMaskedFields(traffic: Traffic | undefined): string[] {
  if (!traffic?.plainFields || !traffic.raw.includes(MASK)) return [];
  return valuesOf(traffic.plainFields()).flatMap(([name, value]) => (value.includes(MASK) ? name : []));
}

function orderRank(comparison: Comparison, order: readonly VerificationOrder[]): string {
  const has = (node: Comparison, item: VerificationOrder): boolean =>
    node.children?.some((child) => (child.name === item.field && child.status === item.status) || has(child, item)) ===
    true;
  return order.map((item) => (has(comparison, item) ? "0" : "1")).join("");
}

/** Holds messages against one row's filter, and puts the outcome on the row. */
export class Matcher {
  private readonly options: CompareOptions;

  constructor(
    private readonly row: RunningRow,
    readonly filter: Message,
    neverUnexpected?: ReadonlySet<string>,
  ) {
    const { step, run } = row;
    this.options = {
      definition: step.definition,
      tolerance: run.scope.tolerance,
      failUnexpected: step.definition ? run.setting.options.failUnexpected : "N",
      checkGroupsOrder: step.checkGroupsOrder,
      neverUnexpected,
    };
  }

  /** A filter with no type of its own takes any. */
  isOfType({ name, namespace }: Message): boolean {
    return !this.filter.name || (name === this.filter.name && namespace === this.filter.namespace);
  }

  /** `undefined` for a message of another type. */
  compare(message: Message): Comparison | undefined {
    // One allowance for the whole message, as nothing else runs until all its fields and entries are judged.
    return this.isOfType(message) ? sharingSteps(this.compareWhole, message) : undefined;
  }

  private readonly compareWhole = (message: Message) =>
    compareMessages(this.filter.name ? message : flattened(message), this.filter, this.options);

  /** As `compare`, for a count: a message that could not be judged must not go uncounted. */
  compareToCount(message: Message): Comparison | undefined {
    const comparison = this.compare(message);
    const field = comparison?.status === "FAILED" ? undecidedField(comparison) : undefined;
    if (field) throw new CellError(field.name, `A message could not be judged, so none are counted. ${field.hint}`);
    return comparison;
  }

  /** Makes it the row's match, and returns the row's result. */
  accept(comparison: Comparison, id: number, traffic: Traffic | undefined): Message {
    const { row } = this;
    const isClean = comparison.status === "PASSED";
    if (!isClean) row.status = "CONDITIONALLY_PASSED";
    row.messageId = id;
    row.bugs = bugsOf(comparison);
    row.verifications = () => [this.verification(comparison, id, traffic, !isClean)];
    const message = comparison.actual as Message;
    if (!row.step.reorderGroups) return message;
    const reordered = inFilterOrder(comparison) as Message;
    const at = row.run.times?.get(message);
    if (at) row.run.times?.set(reordered, at);
    return reordered;
  }

  /** Reports the nearest of the messages that failed. Returns a sentence on the very nearest, if there is one. */
  reportSimilar(failed: readonly Candidate[]): string | undefined {
    const order = this.row.step.verificationsOrder ?? [];
    const similar = failed
      .filter(({ comparison }) => !failsAKeyField(comparison))
      .map((candidate, arrival) => ({
        candidate,
        arrival,
        rank: orderRank(candidate.comparison, order),
        failed: countFields(candidate.comparison, "FAILED"),
        passed: countFields(candidate.comparison, "PASSED"),
      }))
      .sort((a, b) => a.rank.localeCompare(b.rank) || a.failed - b.failed || b.passed - a.passed);
    const kept = similar.slice(0, MAX_SIMILAR_MESSAGES);
    const nearest = kept[0]?.candidate;
    // Either way the nearest are the ones kept, so that a flood of earlier messages cannot hide them.
    if (this.row.run.setting.options.similarOrder === "arrival") {
      kept.sort((a, b) => a.rank.localeCompare(b.rank) || a.arrival - b.arrival);
    }
    const shown = kept.map(({ candidate }) => ({ ...candidate, id: candidate.id() }));
    if (!nearest) return failed.length ? `${failed.length} came with other values in the key fields.` : undefined;

    this.row.verifications = () =>
      shown.map(({ comparison, id, traffic }) => this.verification(comparison, id, traffic, true));
    this.row.moreSimilar = similar.length - shown.length || undefined;
    const paths = failedPaths(nearest.comparison);
    const more = paths.length > MOST_NAMED_FIELDS ? ` and ${paths.length - MOST_NAMED_FIELDS} more` : "";
    return `The nearest differs in ${paths.slice(0, MOST_NAMED_FIELDS).join(", ")}${more}.`;
  }

  checkedFields(comparison: Comparison, secretFields: ReadonlySet<string>, withBugCells = false): FieldComparison[] {
    const { definition } = this.options;
    const bugCells = withBugCells ? bugCellsOf(comparison) : undefined;
    return describeComparison(comparison, { definition, secretFields, withUnchecked: false, bugCells });
  }

  verification(
    comparison: Comparison,
    messageId: number,
    traffic: Traffic | undefined,
    withUnchecked: boolean,
  ): Verification {
    const { definition } = this.options;
    const [secrets, quoting] = [this.row.run.secrets.of(this.row.serviceName), partlyMaskedFields(traffic)];
    const fields = describeComparison(comparison, {
      definition,
      secretFields: quoting.length ? new Set([...secrets, ...quoting]) : secrets,
      withUnchecked,
      bugCells: bugCellsOf(comparison),
    });
    return { messageId, status: comparison.status as Verdict, fields };
  }
}
