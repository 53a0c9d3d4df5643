import type { ServiceEvent } from "../services/declaration.ts";
import type { ActionRecord, CaseHeader, CaseSummary, EnumLabels, MessageRecord, RunHeader } from "./model.ts";

// A stored report is three kinds of gzipped entry, found without listing the store:
//   run.json.gz    a RunEntry, written first
//   part-N.gz      N from 1: a line with the PartHead, then a line with a JSON array for each of SECTIONS
//   index.json.gz  an IndexEntry, written last, so a crash leaves none
// A section's line is valid report.json as it stands, so it is copied there without being parsed.

export const PARTS_FORMAT = 1;
export const RUN_KEY = "run.json.gz";
export const INDEX_KEY = "index.json.gz";
export const partKey = (number: number) => `part-${number}.gz`;

export interface ReportStore {
  put(key: string, bytes: Uint8Array): Promise<void>;
  get(key: string): Promise<Uint8Array | undefined>;
}

export type ReportSource = Pick<ReportStore, "get">;

export interface Records {
  actions: ActionRecord;
  messages: MessageRecord;
  serviceEvents: ServiceEvent;
}
export type Section = keyof Records;
export const SECTIONS = ["actions", "messages", "serviceEvents"] as const satisfies Section[];

/** Enough to find a record, a failure above all, without opening any other part. */
export interface PartInfo extends Record<Section, number> {
  number: number;
  /** The case's `order`; 0 between cases. */
  order: number;
  failedActions: number;
  conditionalActions: number;
  rejectedMessages: number;
  /** The lowest and the highest. */
  messageIds?: [number, number];
  /** Who exchanged its messages, up to a limit: the lanes of a sequence diagram. */
  links: [service: string, peer: string][];
}

export const peerOf = ({ direction, from, to }: MessageRecord) => (direction === "sent" ? to : from);

export interface PartHead {
  format: number;
  info: PartInfo;
  /** The summary in a case's last part, the header in the others. */
  case?: CaseHeader | CaseSummary;
}

export interface RunEntry {
  format: number;
  run: RunHeader;
  labels: EnumLabels;
  /** The services whose role is that of a server. Absent from an older runner. */
  servers?: string[];
}

export interface IndexEntry {
  format: number;
  parts: PartInfo[];
}

/** Without an index, this many absent parts in a row mark the end. */
const LONGEST_GAP = 4;

/** The parts of a run that left no index. */
export async function* probeParts(source: ReportSource): AsyncIterable<{ number: number; bytes: Uint8Array }> {
  for (let number = 1, absent = 0; absent < LONGEST_GAP; number++) {
    const bytes = await source.get(partKey(number));
    absent = bytes ? 0 : absent + 1;
    if (bytes) yield { number, bytes };
  }
}
