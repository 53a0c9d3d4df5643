import { type Comparison, FilterMessage } from "@tarpon/shared/compare";
import { isAdminMessage } from "@tarpon/shared/dictionary";
import { type Message, originOf, type Value } from "@tarpon/shared/message";
import type { Arrival, MessageList } from "../inbox.ts";
import { type Candidate, MAX_SIMILAR_MESSAGES, Matcher } from "../matcher.ts";
import type { RunningRow } from "../running-row.ts";

/** Beside those with the same id, how many of the newest messages are ranked when a row fails. */
const RANKED_MESSAGES = 2000;

interface Match {
  position: number;
  comparison: Comparison;
}

interface FailedArrival extends Candidate {
  arrival: Arrival;
}

/** One row's pass through a list, which goes on from where it was each time that more has come. */
class Scan {
  readonly list: MessageList;
  readonly from: number;
  readonly matcher: Matcher;
  /** What the index left of the messages that were there at the start. */
  private readonly narrowed: readonly number[];
  private narrowedAt = 0;
  private position: number;

  constructor(
    private readonly row: RunningRow,
    written: Message,
    private readonly purpose: "compare" | "compareToCount",
    isAdmin = row.step.definition !== undefined && isAdminMessage(row.step.definition),
  ) {
    const filter = row.service().adaptFilter?.(written) ?? written;
    const { definition } = row.step;
    if (definition && !row.managed().keeps(definition.name)) {
      throw new Error(`"${row.serviceName}" does not keep ${definition.name} messages: see its storedMessageTypes.`);
    }
    const view = row.view(isAdmin);
    [this.list, this.from] = [view.list, view.from];
    this.matcher = new Matcher(row, filter, row.service().neverUnexpected);
    const narrowed = this.list.narrow(filter, this.from);
    this.narrowed = narrowed?.slice() ?? [];
    this.position = narrowed ? this.list.items.length : this.from;
  }

  get isAtEnd(): boolean {
    return this.hasPassed(this.list.items.length);
  }

  hasPassed(end: number): boolean {
    return this.narrowedAt === this.narrowed.length && this.position >= end;
  }

  /** The next message that does not fail. Gives up before the end when the event loop is due a turn. */
  next(): Match | undefined {
    while (!this.isAtEnd) {
      const position =
        this.narrowedAt < this.narrowed.length ? (this.narrowed[this.narrowedAt++] as number) : this.position++;
      const comparison = this.matcher[this.purpose](this.at(position).message);
      if (comparison && comparison.status !== "FAILED") return { position, comparison };
      // After every one, as a single runaway pattern can take a tenth of a second.
      if (comparison && this.row.run.waiter.isTurnOver) break;
    }
    return undefined;
  }

  at(position: number): Arrival {
    return this.list.items[position] as Arrival;
  }

  /** The messages that are worth ranking as similar. */
  async failed(): Promise<FailedArrival[]> {
    const { waiter } = this.row.run;
    const end = Math.min(this.position, this.list.items.length);
    const newest = Math.max(this.from, end - RANKED_MESSAGES);
    const older = this.narrowed.filter((position) => position < newest).slice(-RANKED_MESSAGES);
    const candidates: FailedArrival[] = [];
    for (const arrival of [...older.map((position) => this.at(position)), ...this.list.items.slice(newest, end)]) {
      const comparison = this.matcher.compare(arrival.message);
      if (comparison?.status === "FAILED")
        candidates.push({ comparison, arrival, traffic: arrival.traffic, id: () => arrival.id });
      if (waiter.isTurnOver) await waiter.readSockets();
    }
    return candidates;
  }
}

/** What else a tester would want to know when nothing matched. */
async function circumstances(row: RunningRow, { list, from, matcher }: Scan): Promise<string[]> {
  const notes: string[] = [];
  for (const { message } of list.items.slice(Math.max(0, from - RANKED_MESSAGES), from)) {
    if (row.run.waiter.isTurnOver) await row.run.waiter.readSockets();
    if ((matcher.compare(message)?.status ?? "FAILED") === "FAILED") continue;
    notes.push(`One that matches came before the checkpoint "${row.checkpointName}".`);
    break;
  }
  const refused = list.unreceivable.findLast(({ message }) => matcher.isOfType(message))?.traffic;
  if (refused?.rejected !== undefined) notes.push(`The service rejected one: ${refused.rejected}`);
  else if (refused) notes.push("One came again, as a possible duplicate, and so was kept from the rows.");
  const { loss } = row;
  if (loss && loss !== refused?.loss) notes.push(`It may have been lost: ${loss.reason}`);
  const managed = row.managed();
  if (!managed.isRunning || !managed.running().connected) notes.push("The service is not connected.");
  return notes;
}

function whatCameInstead(row: RunningRow, { list, from }: Scan): string {
  const { inbox } = row.run;
  const other = [true, false].map((isAdmin) => inbox.listOf(row.serviceName, isAdmin)).find((each) => each !== list);
  const seen = [...list.items.slice(from).slice(-RANKED_MESSAGES), ...(other?.items.slice(-RANKED_MESSAGES) ?? [])];
  const names = [...new Set(seen.map(({ message }) => message.name))].filter((name) => name !== row.input.name);
  return names.length ? `It did receive: ${names.slice(0, MAX_SIMILAR_MESSAGES).join(", ")}.` : "";
}

async function failToReceive(row: RunningRow, scan: Scan, end: number, deadline: number): Promise<never> {
  const failed = await scan.failed();
  const nearest = scan.matcher.reportSimilar(failed);
  const what = `${nearest ? "matching " : ""}${scan.matcher.filter.name || "message"}`;
  const when = row.timeout ? `within ${row.timeout} ms` : "yet, and the row has no #timeout";
  const opening = `"${row.serviceName}" received no ${what} ${when}.`;
  const notes = [opening, nearest ?? whatCameInstead(row, scan), ...(await circumstances(row, scan))];
  row.finding = row.run.analyst.examine(row, scan.matcher, { list: scan.list, end, failed }, deadline);
  throw new Error(notes.filter(Boolean).join(" "));
}

/** The first clean match wins at once. One with known bugs only wins when the timeout brings no clean one. */
export async function receive(row: RunningRow, filter = row.input, isAdmin?: boolean): Promise<Message> {
  const { waiter, inbox } = row.run;
  const deadline = performance.now() + row.timeout;
  row.service().beforeReceive?.(filter);
  const scan = new Scan(row, filter, "compare", isAdmin);
  let best: Match | undefined;
  /** Once the time is up: the length of the list then. Later messages are too late. */
  let end: number | undefined;
  while (best?.comparison.status !== "PASSED") {
    const match = scan.next();
    if (end !== undefined && (match ? match.position >= end : scan.hasPassed(end))) break;
    if (match) best = !best || match.comparison.status === "PASSED" ? match : best;
    else if (performance.now() >= deadline && end === undefined) {
      await waiter.readSockets();
      end = scan.list.items.length;
    } else if (!scan.isAtEnd) await waiter.readSockets();
    else await waiter.until(deadline);
  }
  if (best?.comparison.status !== "PASSED") inbox.throwIfOverflowed(scan.list);
  if (!best) return failToReceive(row, scan, end as number, deadline);
  const arrival = scan.at(best.position);
  arrival.isMatched = true;
  row.passBy(scan.list, best.position);
  return scan.matcher.accept(best.comparison, arrival.id, arrival.traffic);
}

export const untypedFilter = (cells: Message) =>
  new FilterMessage("", "", {}, new Map(cells.entries())).writtenAt(originOf(cells));

export async function count(row: RunningRow, filter = row.input): Promise<Value> {
  row.service();
  await row.sleep(row.timeout);
  const scan = new Scan(row, filter, "compareToCount");
  const end = scan.list.items.length;
  const shown: Match[] = [];
  let [total, last] = [0, -1];
  while (!scan.hasPassed(end)) {
    const match = scan.next();
    if (!match) await row.run.waiter.readSockets();
    else if (match.position < end) {
      if (row.run.waiter.isTurnOver) await row.run.waiter.readSockets();
      if (total++ < MAX_SIMILAR_MESSAGES) shown.push(match);
      last = match.position;
    }
  }
  if (total) {
    row.verifications = () =>
      shown.map(({ position, comparison }) => {
        const { id, traffic } = scan.at(position);
        return scan.matcher.verification(comparison, id, traffic, false);
      });
    row.moreSimilar = total - shown.length || undefined;
  }
  try {
    const result = row.expectCount(total);
    if (total) row.passBy(scan.list, last);
    return result;
  } catch (error) {
    if (!total) scan.matcher.reportSimilar(await scan.failed());
    throw error;
  }
}
