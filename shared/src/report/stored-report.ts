import { amended } from "../analysis/diagnosis.ts";
import { type Codec, portableGunzip } from "./bytes.ts";
import type { CaseHeader, CaseSummary, EnumLabels, RunHeader, RunSummary } from "./model.ts";
import {
  INDEX_KEY,
  type IndexEntry,
  PARTS_FORMAT,
  type PartHead,
  type PartInfo,
  partKey,
  probeParts,
  type Records,
  type ReportSource,
  RUN_KEY,
  type RunEntry,
  SECTIONS,
  type Section,
} from "./parts.ts";
import { caseName, plural } from "./wording.ts";

/** The case that was running when its run died. */
export interface UnfinishedCase extends CaseHeader {
  status: "UNFINISHED";
}
export type ReportCase = CaseSummary | UnfinishedCase;

export interface ReadOptions {
  gunzip?: Codec;
}

const CACHED_PARTS = 12;
const NEWLINE = 0x0a;
const decoder = new TextDecoder();

/** One inflated part. Each line is decoded and parsed only when asked for. */
export class Part {
  private readonly lines: Uint8Array[] = [];
  private readonly parsed: { [S in Section]?: Records[S][] } = {};

  /** `testCase` is the summary of the part's case, which may know of messages that came after the part was written. */
  constructor(
    bytes: Uint8Array,
    private readonly testCase: Pick<CaseSummary, "amendments"> = {},
  ) {
    for (let start = 0; start < bytes.length; ) {
      const found = bytes.indexOf(NEWLINE, start);
      const end = found < 0 ? bytes.length : found;
      this.lines.push(bytes.subarray(start, end));
      start = end + 1;
    }
  }

  head(): PartHead {
    return ofKnownFormat(JSON.parse(decoder.decode(this.lines[0])));
  }

  json(section: Section): string {
    const stored = decoder.decode(this.lines[SECTIONS.indexOf(section) + 1]);
    if (section !== "actions" || !this.testCase.amendments) return stored;
    return JSON.stringify((JSON.parse(stored) as Records["actions"][]).map((action) => amended(action, this.testCase)));
  }

  records<S extends Section>(section: S): Records[S][] {
    this.parsed[section] ??= JSON.parse(this.json(section));
    return this.parsed[section] as Records[S][];
  }
}

function ofKnownFormat<Entry extends { format: number }>(entry: Entry): Entry {
  if (entry.format === PARTS_FORMAT) return entry;
  throw new Error(`This report is stored in format ${entry.format}; this version of Tarpon reads ${PARTS_FORMAT}.`);
}

/** A damaged entry counts as a missing one. A store that fails is an error: trying again may succeed. */
async function inflate(bytes: Uint8Array | undefined, gunzip: Codec): Promise<Uint8Array | undefined> {
  return bytes?.length ? gunzip(bytes).catch(() => undefined) : undefined;
}

export async function readEntry<Entry extends RunEntry | IndexEntry>(
  source: ReportSource,
  key: string,
  gunzip = portableGunzip,
): Promise<Entry | undefined> {
  const bytes = await inflate(await source.get(key), gunzip);
  return bytes && ofKnownFormat<Entry>(JSON.parse(decoder.decode(bytes)));
}

const COUNTERS = { PASSED: "passed", CONDITIONALLY_PASSED: "conditionallyPassed", FAILED: "failed" } as const;

function summaryOfDeadRun(run: RunHeader): RunSummary {
  const message = "The run had not finished when this report was last written. It holds what was done until then.";
  return {
    ...run,
    status: "INTERRUPTED",
    finishedAt: run.startedAt,
    passed: 0,
    conditionallyPassed: 0,
    failed: 0,
    cases: [],
    problems: [{ severity: "error", message }],
  };
}

const isFinished = (testCase: CaseHeader | CaseSummary): testCase is CaseSummary => "status" in testCase;

/** Reads a stored run, whole or cut short, a part at a time. */
export class StoredReport {
  /** With the cases that the parts know of and the given summary did not. */
  readonly summary: RunSummary;
  readonly cases: ReportCase[];
  readonly labels: EnumLabels;
  readonly servers: RunEntry["servers"];
  private readonly partsByCase = new Map<number, PartInfo[]>();
  private readonly cache = new Map<number, Promise<Part | undefined>>();
  private readonly amendedCases: Map<number, CaseSummary>;
  private readonly lostParts = new Set<PartInfo>();

  /** Without a summary, the run is taken to have been interrupted. */
  static async open(
    source: ReportSource,
    summary: RunSummary | undefined,
    { gunzip = portableGunzip }: ReadOptions = {},
  ): Promise<StoredReport> {
    const [start, index] = await Promise.all([
      readEntry<RunEntry>(source, RUN_KEY, gunzip),
      readEntry<IndexEntry>(source, INDEX_KEY, gunzip),
    ]);
    const known = summary ?? (start && summaryOfDeadRun(start.run));
    if (!known) throw new Error("The report is empty: its run ended before anything was written.");
    const parts = index?.parts ?? [];
    const found = new Map<number, CaseHeader | CaseSummary>();
    const report = () => new StoredReport(source, gunzip, start, parts, Boolean(index), known, found);
    const headOf = async (bytes: Uint8Array | undefined) => {
      const inflated = await inflate(bytes, gunzip);
      const head = inflated && new Part(inflated).head();
      if (head?.case) found.set(head.case.order, head.case);
      return head;
    };
    if (index) {
      const lastParts = new Map(parts.map(({ order, number }) => [order, number]));
      for (const order of [0, ...known.cases.map((testCase) => testCase.order)]) lastParts.delete(order);
      for (const number of lastParts.values()) await headOf(await source.get(partKey(number)));
      return report();
    }
    for await (const { bytes } of probeParts(source)) {
      const head = await headOf(bytes);
      if (head) parts.push(head.info);
    }
    return report();
  }

  private constructor(
    private readonly source: ReportSource,
    private readonly gunzip: Codec,
    start: RunEntry | undefined,
    readonly parts: readonly PartInfo[],
    private readonly indexed: boolean,
    summary: RunSummary,
    found: Map<number, CaseHeader | CaseSummary>,
  ) {
    this.labels = start?.labels ?? {};
    this.servers = start?.servers;
    for (const info of parts) {
      const ofCase = this.partsByCase.get(info.order);
      if (ofCase) ofCase.push(info);
      else this.partsByCase.set(info.order, [info]);
    }
    for (const { order } of summary.cases) found.delete(order);
    this.summary = { ...summary, cases: [...summary.cases] };
    const unfinished: UnfinishedCase[] = [];
    for (const testCase of found.values()) {
      if (isFinished(testCase)) this.recover(testCase);
      else unfinished.push({ ...testCase, status: "UNFINISHED" });
    }
    this.amendedCases = new Map(this.summary.cases.filter((each) => each.amendments).map((each) => [each.order, each]));
    this.cases = [...this.summary.cases, ...unfinished].sort((a, b) => a.order - b.order);
  }

  private recover(testCase: CaseSummary): void {
    this.summary.cases.push(testCase);
    if (!testCase.uncounted) this.summary[COUNTERS[testCase.status]]++;
    if (testCase.finishedAt > this.summary.finishedAt) this.summary.finishedAt = testCase.finishedAt;
  }

  /** Order 0 gives what happened outside any case. */
  partsOf(order: number): readonly PartInfo[] {
    return this.partsByCase.get(order) ?? [];
  }

  /** Undefined for a part that is missing or damaged, which `gaps` then declares. */
  read(info: PartInfo): Promise<Part | undefined> {
    const part = this.cache.get(info.number) ?? this.load(info);
    this.cache.delete(info.number);
    this.cache.set(info.number, part);
    for (const oldest of this.cache.keys()) {
      if (this.cache.size <= CACHED_PARTS) break;
      this.cache.delete(oldest);
    }
    return part;
  }

  private async load(info: PartInfo): Promise<Part | undefined> {
    const stored = await this.source.get(partKey(info.number)).catch((error) => {
      this.cache.delete(info.number);
      throw error;
    });
    const bytes = await inflate(stored, this.gunzip);
    if (!bytes) this.declareLost(info);
    return bytes && new Part(bytes, this.amendedCases.get(info.order));
  }

  declareLost(info: PartInfo): void {
    this.lostParts.add(info);
  }

  /** What the report is known to lack, in sentences. A lost part is known once it has been asked for. */
  gaps(): string[] {
    const gaps = [...this.lostParts].map((info) => {
      const owner = this.cases.find(({ order }) => order === info.order);
      const records = `${plural(info.actions, "action")}, ${plural(info.messages, "message")} and ${plural(info.serviceEvents, "service event")}`;
      return `Part ${info.number} is missing or damaged: ${records} ${owner ? `of ${caseName(owner)}` : "outside the cases"}.`;
    });
    if (this.indexed) return gaps;
    const ran = this.parts.length > 0 || this.cases.length > 0 || this.summary.status === "INTERRUPTED";
    if (ran) gaps.push("The record of this run was not closed, so its last actions and messages may be missing.");
    for (const testCase of this.summary.cases) {
      const absent = this.partsOf(testCase.order).reduce((left, { actions }) => left - actions, testCase.actions);
      if (absent > 0) gaps.push(`${caseName(testCase)} lacks the record of ${plural(absent, "action")}.`);
    }
    return gaps;
  }
}
