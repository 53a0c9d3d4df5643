import { type Comparison, failedPaths } from "@tarpon/shared/compare";
import { CellError } from "@tarpon/shared/matrix";
import { convertTo, epochMillisOf, type LocalDateTime, MASK, type Message, type Value } from "@tarpon/shared/message";
import { messageOf } from "@tarpon/shared/problems";
import { countOverGapsOf } from "@tarpon/shared/services";
import { toMessageRecord } from "../../services/index.ts";
import { LOST_MESSAGE_NAMES, type Loss } from "../../services/service.ts";
import { revive } from "../history.ts";
import { whyCountIsUnsafe } from "../losses.ts";
import { type Candidate, Matcher } from "../matcher.ts";
import type { RunningRow } from "../running-row.ts";

const RANKED_MESSAGES = 2000;

function boundOf(row: RunningRow, column: string): number | undefined {
  const value = row.cell(column);
  if (row.isNull(column)) throw new CellError(column, "It is null.");
  try {
    return value === undefined ? undefined : epochMillisOf(convertTo(value, "LocalDateTime") as LocalDateTime) * 1000;
  } catch (error) {
    throw new CellError(column, messageOf(error));
  }
}

const periodOf = (row: RunningRow) => ({
  fromMicros: boundOf(row, "#from_timestamp") ?? 0,
  toMicros: (boundOf(row, "#to_timestamp") ?? Number.POSITIVE_INFINITY) + 999,
});

/** The store does not say whether a gap of an earlier run was filled, so any such gap counts. */
async function storedLoss(row: RunningRow): Promise<Loss | undefined> {
  const { run, serviceName: service } = row;
  const { fromMicros, toMicros } = periodOf(row);
  for (const { at, service: name, traffic } of run.stored ?? []) {
    if (name !== service || at < fromMicros || at > toMicros) continue;
    if (traffic.loss && !traffic.loss.isRepaired) return traffic.loss;
  }
  if (countOverGapsOf(row.managed().settings()) !== false) return undefined;
  for (const name of LOST_MESSAGE_NAMES) {
    for await (const { rejected } of run.setting.history?.search({ service, name, fromMicros, toMicros }) ?? []) {
      if (rejected !== undefined) return { reason: rejected };
    }
  }
  return undefined;
}

function failsOnlyWhereMasked({ status, children = [], actual }: Comparison): boolean {
  if (status !== "FAILED") return false;
  const failed = children.filter((child) => child.status === "FAILED");
  return failed.length ? failed.every(failsOnlyWhereMasked) : typeof actual === "string" && actual.includes(MASK);
}

/** What the row's service has sent or received of the filter's type, newest first: in this run, then before it. */
async function* storedCandidates(row: RunningRow, matcher: Matcher, isCount = false): AsyncGenerator<Candidate> {
  const { run, serviceName: service } = row;
  const { name } = matcher.filter;
  const { fromMicros, toMicros } = periodOf(row);
  const deadline = performance.now() + row.timeout;
  await run.waiter.readSockets();

  async function compared(message: Message, at: number) {
    if (run.waiter.isTurnOver) await run.waiter.readSockets();
    if (performance.now() > deadline) throw new CellError("#timeout", `The search did not end in ${row.timeout} ms.`);
    run.times?.set(message, at);
    return isCount ? matcher.compareToCount(message) : matcher.compare(message);
  }

  for (const crossing of run.stored?.toReversed() ?? []) {
    const { at, traffic } = crossing;
    if (crossing.service !== service || at < fromMicros || at > toMicros) continue;
    if (traffic.rejected !== undefined) continue;
    const comparison = await compared(traffic.message, at);
    if (comparison) yield { comparison, traffic, id: () => run.recall(toMessageRecord(crossing, 0)) };
  }
  for await (const record of run.setting.history?.search({ service, name, fromMicros, toMicros }) ?? []) {
    if (record.rejected !== undefined) continue;
    if (record.namespace !== matcher.filter.namespace) continue;
    const comparison = await compared(revive(record.fields, row.step.definition), record.at);
    if (isCount && comparison && failsOnlyWhereMasked(comparison)) {
      const fields = failedPaths(comparison).join(", ");
      throw new Error(
        `A message of an earlier run may match, but a secret in its ${fields} was masked when it was stored.`,
      );
    }
    if (comparison) yield { comparison, id: () => run.recall(record) };
  }
}

function matcherOf(row: RunningRow): Matcher {
  const service = row.managed();
  if (!service.settings().persistMessages || !service.keeps(row.input.name)) {
    throw new Error(`"${service.name}" does not store ${row.input.name} messages: see its settings.`);
  }
  return new Matcher(row, row.input, service.isRunning ? service.running().neverUnexpected : undefined);
}

export async function retrieve(row: RunningRow): Promise<Message> {
  const matcher = matcherOf(row);
  const failed: Candidate[] = [];
  let withBugs: Candidate | undefined;
  for await (const candidate of storedCandidates(row, matcher)) {
    const { comparison } = candidate;
    if (comparison.status === "PASSED") return matcher.accept(comparison, candidate.id(), candidate.traffic);
    if (comparison.status !== "FAILED") withBugs ??= candidate;
    else if (failed.length < RANKED_MESSAGES) failed.push(candidate);
  }
  if (withBugs) return matcher.accept(withBugs.comparison, withBugs.id(), withBugs.traffic);
  const nearest = matcher.reportSimilar(failed);
  throw new Error(`"${row.serviceName}" has no stored ${row.input.name}${nearest ? ` that matches. ${nearest}` : "."}`);
}

export async function countStored(row: RunningRow): Promise<Value> {
  // A service that stores what it receives under no type refuses here, as a count of 0 would prove nothing.
  if (row.managed().isRunning) row.service().adaptFilter?.(row.input);
  let total = 0;
  for await (const { comparison } of storedCandidates(row, matcherOf(row), true))
    if (comparison.status !== "FAILED") total++;
  const doubt = whyCountIsUnsafe(await storedLoss(row), () => row.managed());
  if (doubt) throw new Error(`Counted ${total}, but ${doubt}`);
  return row.expectCount(total);
}
