import {
  type DeclaredGap,
  MAX_DECLARED_GAPS,
  MAX_SELECTED_MESSAGES,
  type MessageSelection,
} from "@tarpon/shared/contracts";
import { MAX_RECORDED_MESSAGES, type RecordedMessage } from "@tarpon/shared/record";
import { formatCount, plural } from "@tarpon/shared/report";
import type { ScanStep } from "@tarpon/shared/storage";
import { inArray } from "drizzle-orm";
import { messageStreams } from "../db/schema/index.ts";
import { ApiError } from "../http/errors.ts";
import { declaredHole, keyOf } from "../messages/findings.ts";
import { Selection, type Stream, withExtent } from "../messages/selection.ts";
import { gapsOf, originOf } from "../messages/streams.ts";
import type { Deadline } from "../platform/deadline.ts";
import type { Tenant } from "../platform/platform.ts";

const MAX_RAW_BYTES = 50 * 2 ** 20;
/** Of the request's time, for making the matrix. */
const SHARE_LEFT = 0.4;
/** A gap this soon after the last message may hide its answer. */
const ANSWER_MICROS = 5_000_000;
const SESSION_MESSAGES = ["Heartbeat", "TestRequest", "Logon", "Logout", "ResendRequest", "SequenceReset"];

const tooMany = (what: string) =>
  new ApiError("limit_reached", `${what}. Narrow the query, choose a run, or tick the messages to record.`);

/** Whole messages of one environment, oldest first, and what the store lacks around them. */
export class Gathering {
  readonly messages: RecordedMessage[] = [];
  private readonly streams = new Map<string, Stream>();
  private readonly declared: DeclaredGap[] = [];
  private readonly deadline: Deadline;
  private applicationMessages = 0;
  private bytes = 0;

  constructor({ deadline }: Tenant) {
    this.deadline = deadline.leaving(SHARE_LEFT);
  }

  /** That of the first message. */
  get stream(): Stream | undefined {
    return this.streams.values().next().value;
  }

  declare(gaps: DeclaredGap[]): void {
    this.declared.push(...gaps.slice(0, MAX_DECLARED_GAPS - this.declared.length));
  }

  /** Refuses what would not fit: a matrix of only the first messages would end in the middle of its orders. */
  take({ stream, message }: ScanStep<Stream>, isWanted = true): void {
    if (this.deadline.millisLeft <= 0) throw tooMany("Reading these messages takes too long");
    if (!message || !isWanted) return;
    if (stream.scope !== (this.stream ?? stream).scope) {
      const text =
        "These messages are of more than one environment, and a matrix runs in one. Choose an environment or a run.";
      throw new ApiError("conflict", text);
    }
    this.streams.set(stream.id, stream);
    const { at, service, direction, raw, rejected, admin } = message;
    // Each stream numbers its own messages from 1.
    this.messages.push({ id: this.messages.length + 1, at, service, direction, raw, rejected });
    this.bytes += raw.length;
    if (!admin && ++this.applicationMessages > MAX_SELECTED_MESSAGES) {
      throw tooMany(`More than ${formatCount(MAX_SELECTED_MESSAGES)} application messages match`);
    }
    if (this.bytes > MAX_RAW_BYTES || this.messages.length > MAX_RECORDED_MESSAGES) {
      throw tooMany(
        `These messages pass ${MAX_RAW_BYTES / 2 ** 20} MB or ${formatCount(MAX_RECORDED_MESSAGES)} in number`,
      );
    }
  }

  /** A search keeps quiet about what the settings left out, but a matrix that lacks it does not check it. */
  gaps(): DeclaredGap[] {
    const [first = 0, last = 0] = [this.messages[0]?.at, this.messages.at(-1)?.at];
    const nearby = [...this.streams.values()]
      .flatMap((stream) => gapsOf(stream).map((gap) => ({ ...gap, ...originOf(stream) })))
      .filter(({ from, to }) => from <= last + ANSWER_MICROS && to >= first - ANSWER_MICROS)
      .filter(({ name = "" }) => !SESSION_MESSAGES.includes(name));
    const scope = this.stream?.scope;
    const isOfScope = (gap: DeclaredGap) => !scope || (gap.environmentId ?? gap.runId) === scope;
    return [...this.declared.filter(isOfScope), ...nearby].sort((a, b) => a.from - b.from);
  }
}

export async function gatherMatches(tenant: Tenant, request: MessageSelection): Promise<Gathering> {
  const [gathering, selection] = [new Gathering(tenant), await Selection.of(tenant, request)];
  for await (const step of selection.scan(false)) {
    gathering.declare(declaredHole(step));
    gathering.take(step);
  }
  gathering.declare(await selection.gaps());
  return gathering;
}

/** Each chunk that a key names, as a stream of its own, so that nothing between two of them is read. */
async function chunksOf(tenant: Tenant, keys: ReadonlySet<string>): Promise<Stream[]> {
  const chunks = [...new Set([...keys].map((key) => key.replace(/\.\d+$/, "")))].map((name) => {
    const [id = "", number] = name.split(".");
    return { id, number: Number(number) };
  });
  const ids = [...new Set(chunks.map(({ id }) => id))];
  const rows = await tenant.transaction((tx) =>
    tx.select().from(messageStreams).where(inArray(messageStreams.id, ids)),
  );
  const streams = new Map(rows.map((row) => [row.id, withExtent(row)]));
  return chunks
    .flatMap(({ id, number }) => {
      const stream = streams.get(id);
      return stream && number >= stream.firstChunk ? [{ ...stream, firstChunk: number, chunks: number + 1 }] : [];
    })
    .sort((a, b) => a.firstAt - b.firstAt || a.position - b.position || a.firstChunk - b.firstChunk);
}

export async function gatherChosen(tenant: Tenant, chosen: string[]): Promise<Gathering> {
  const keys = new Set(chosen);
  const [gathering, everything] = [new Gathering(tenant), await Selection.of(tenant, { query: "" })];
  for await (const step of everything.scan(false, undefined, await chunksOf(tenant, keys))) {
    gathering.take(step, keys.has(keyOf(step)));
  }
  const absent = keys.size - gathering.messages.length;
  if (absent > 0) {
    throw new ApiError(
      "not_found",
      `The store no longer holds ${plural(absent, "message")} of the ${keys.size} chosen.`,
    );
  }
  return gathering;
}
