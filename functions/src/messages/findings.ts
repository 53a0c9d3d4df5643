import {
  type DeclaredGap,
  type FoundMessage,
  MAX_DECLARED_GAPS,
  MAX_SHOWN_MESSAGE_BYTES,
} from "@tarpon/shared/contracts";
import { readableText } from "@tarpon/shared/query";
import type { MessageRecord } from "@tarpon/shared/report";
import type { ScanStep } from "@tarpon/shared/storage";
import { MAX_PAGE_BYTES } from "../http/paging.ts";
import type { Stream } from "./selection.ts";
import { originOf } from "./streams.ts";

/** Far inside Lambda's 30 s, and soon enough for a page to show that a search is getting on. */
export const SEARCH_MILLIS = 5000;

const ABRIDGED_CHARACTERS = 20_000;
const ABRIDGED_LABEL_CHARACTERS = 1000;

const bytesOf = (value: unknown) => Buffer.byteLength(JSON.stringify(value));

export const keyOf = ({ stream, place }: ScanStep<Stream>) => `${stream.id}.${place[2]}.${place[3]}`;

export function presentMessage(step: ScanStep<Stream>, message: MessageRecord): FoundMessage {
  return { key: keyOf(step), ...originOf(step.stream), ...message, text: readableText(message.fields) };
}

function abridged(message: FoundMessage): FoundMessage {
  const cut = ([name, value]: [string, unknown]) => {
    const most = name === "text" || name === "raw" ? ABRIDGED_CHARACTERS : ABRIDGED_LABEL_CHARACTERS;
    return [name, typeof value === "string" ? value.slice(0, most) : value];
  };
  return { ...(Object.fromEntries(Object.entries(message).map(cut)) as FoundMessage), fields: {}, abridged: true };
}

export const declaredHole = ({ stream, hole }: ScanStep<Stream>): DeclaredGap[] =>
  hole ? [{ reason: "missing", ...hole, ...originOf(stream) }] : [];

/** One page of a search. It is full by count, by size or by time. */
export class Findings {
  readonly items: FoundMessage[] = [];
  private readonly holes: DeclaredGap[] = [];
  private readonly deadline: number;
  private bytes = 0;

  constructor(
    private readonly limit: number,
    millis: number,
  ) {
    this.deadline = performance.now() + millis;
  }

  get isFull(): boolean {
    const { items, limit, bytes, deadline } = this;
    return items.length >= limit || bytes >= MAX_PAGE_BYTES || performance.now() >= deadline;
  }

  noteHole(step: ScanStep<Stream>): void {
    this.holes.push(...declaredHole(step));
  }

  take(step: ScanStep<Stream>): void {
    if (!step.message) return;
    const whole = presentMessage(step, step.message);
    const bytes = bytesOf(whole);
    const item = bytes > MAX_SHOWN_MESSAGE_BYTES ? abridged(whole) : whole;
    this.items.push(item);
    this.bytes += item === whole ? bytes : bytesOf(item);
  }

  /** A chunk that its writer gave up on leaves a hole too, which needs no second mention. */
  gapsWith(declared: DeclaredGap[]): DeclaredGap[] {
    const isDeclared = (hole: DeclaredGap) =>
      declared.some(
        (gap) => gap.reason === "storeAway" && gap.runId === hole.runId && gap.from >= hole.from && gap.to <= hole.to,
      );
    return [...this.holes.filter((hole) => !isDeclared(hole)), ...declared].slice(0, MAX_DECLARED_GAPS);
  }
}
