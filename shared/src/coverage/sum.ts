import {
  type Caveat,
  type Counts,
  type Coverage,
  type DictionaryCoverage,
  MAX_NAMED_RUNS,
  type MessageCounts,
  type Outline,
  type RequestLatency,
  RUN_CAVEATS,
  type RunCaveat,
} from "../contracts/coverage.ts";
import { Histogram } from "./histogram.ts";
import { entryOf, noCounts, type PackedCounts, type PackedMessage, type RequestTally, type RunTally } from "./model.ts";
import { CoverageView } from "./view/index.ts";

/** Of all runs together. A run that would pass it is left out. */
export const MAX_SUMMED_COUNTERS = 500_000;

export type RunName = Caveat["runs"][number];

/** A message with its fields, or a field with its values. */
interface Node {
  counts: Counts;
  below: Map<string, Node>;
}

interface DictionarySum {
  messages: Map<string, Node>;
  /** How many runs had each version, in the order met. */
  versions: Map<string, number>;
}

interface RequestSum extends Omit<RequestTally, "replies"> {
  replies: Map<string, Histogram>;
}

const byText = (one: string, other: string) => (one < other ? -1 : Number(one > other));

const listMessage = ([name, { counts, below }]: [string, Node]): MessageCounts => ({
  name,
  ...counts,
  fields: [...below].map(([path, field]) => ({
    path,
    ...field.counts,
    values: [...field.below].map(([value, { counts }]) => ({ value, ...counts })),
  })),
});

function listRequest({ replies, ...request }: RequestSum): RequestLatency {
  const figures = [...replies].map(([reply, micros]) => ({
    reply,
    count: micros.count,
    min: micros.min,
    p50: micros.atPermille(500),
    p90: micros.atPermille(900),
    p99: micros.atPermille(990),
    p999: micros.atPermille(999),
    max: micros.max,
  }));
  return { ...request, replies: figures.sort((a, b) => b.count - a.count || byText(a.reply, b.reply)) };
}

/** Adds up runs, which come newest first. */
export class CoverageSum {
  private runs = 0;
  private counters = 0;
  private readonly caveats = new Map<RunCaveat, Caveat>();
  private readonly dictionaries = new Map<string, DictionarySum>();
  private readonly requests = new Map<string, RequestSum>();

  /** `versionOf` names the outline that the run had of a dictionary, if it had one. */
  add(run: RunName, tally: RunTally, versionOf: (dictionary: string) => string | undefined): void {
    if (this.counters > MAX_SUMMED_COUNTERS) {
      this.note("tooMany", run);
      return;
    }
    this.runs++;
    for (const caveat of tally.caveats) this.note(caveat, run);
    for (const { name, messages } of tally.dictionaries) {
      const sum = entryOf(this.dictionaries, name, () => ({ messages: new Map(), versions: new Map() }));
      const version = versionOf(name) ?? "";
      sum.versions.set(version, (sum.versions.get(version) ?? 0) + 1);
      for (const message of messages) this.addMessage(sum, message);
    }
    for (const request of tally.requests) this.addRequest(request);
  }

  note(kind: RunCaveat, run: RunName | undefined, count = 1): void {
    const caveat = entryOf(this.caveats, kind, (): Caveat => ({ kind, count: 0, runs: [] }));
    caveat.count += count;
    if (run && caveat.runs.length < MAX_NAMED_RUNS) caveat.runs.push(run);
  }

  /** Each dictionary is measured against the newest of its versions. */
  async finish(outlineOf: (version: string) => Promise<Outline | null> | Outline | null): Promise<Coverage> {
    const dictionaries: DictionaryCoverage[] = [];
    for (const [name, sum] of this.dictionaries) {
      const newest = [...sum.versions.keys()].find(Boolean);
      const outline = newest ? await outlineOf(newest) : null;
      const messages = [...sum.messages].map(listMessage);
      const others = [...sum.versions].filter(([version]) => newest && version !== newest);
      const runsOnOtherVersions = others.reduce((all, [, runs]) => all + runs, 0);
      const totals = new CoverageView({ outline, messages }).totals();
      dictionaries.push({ name, totals, messages, outline, runsOnOtherVersions });
    }
    return {
      runs: this.runs,
      caveats: RUN_CAVEATS.flatMap((kind) => this.caveats.get(kind) ?? []),
      dictionaries: dictionaries.sort((a, b) => byText(a.name, b.name)),
      latency: [...this.requests].sort(([a], [b]) => byText(a, b)).map(([, request]) => listRequest(request)),
    };
  }

  private addMessage({ messages }: DictionarySum, [name, counts, fields]: PackedMessage): void {
    const message = this.addTo(messages, name, counts);
    for (const [path, ofField, values] of fields) {
      const field = this.addTo(message.below, path, ofField);
      if (values) for (const [value, ofValue] of values) this.addTo(field.below, value, ofValue);
    }
  }

  private addTo(nodes: Map<string, Node>, name: string, [sent, seen, checked, presence]: PackedCounts): Node {
    let node = nodes.get(name);
    if (!node) {
      node = { counts: noCounts(), below: new Map() };
      nodes.set(name, node);
      this.counters++;
    }
    node.counts.sent += sent;
    node.counts.seen += seen;
    node.counts.checked += checked;
    node.counts.presence += presence;
    return node;
  }

  private addRequest({ dictionary, request, unanswered, late, untimed, replies }: RequestTally): void {
    const sum = entryOf(this.requests, `${dictionary}\0${request}`, (): RequestSum => {
      this.counters++;
      return { dictionary, request, unanswered: 0, late: 0, untimed: 0, replies: new Map() };
    });
    sum.unanswered += unanswered;
    sum.late += late;
    sum.untimed += untimed;
    for (const [reply, micros] of replies) {
      if (!sum.replies.has(reply)) this.counters++;
      entryOf(sum.replies, reply, () => new Histogram()).merge(micros);
    }
  }
}
