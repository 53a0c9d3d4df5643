import type { MessageRecord } from "./model.ts";
import type { PartInfo, Records, Section } from "./parts.ts";
import type { StoredReport } from "./stored-report.ts";

export interface RecordFilter<T> {
  /** False where the index alone shows that a part holds no match. */
  mayHold?(info: PartInfo): boolean;
  accepts(record: T): boolean;
}

/** The actions, messages or service events of some parts, as one list. Positions count from 0. */
export class RecordList<S extends Section> {
  readonly length: number = 0;
  private readonly spans: { info: PartInfo; start: number }[] = [];

  constructor(
    private readonly report: StoredReport,
    readonly parts: readonly PartInfo[],
    readonly section: S,
  ) {
    for (const info of parts) {
      if (info[section] > 0) this.spans.push({ info, start: this.length });
      this.length += info[section];
    }
  }

  private spanAt(position: number) {
    let [low, high] = [0, this.spans.length - 1];
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if ((this.spans[middle]?.start ?? 0) <= position) low = middle;
      else high = middle - 1;
    }
    return position >= 0 && position < this.length ? this.spans[low] : undefined;
  }

  private async recordsOf(info: PartInfo): Promise<Records[S][]> {
    return (await this.report.read(info))?.records(this.section) ?? [];
  }

  /** Undefined outside the list, and in a part that is lost. */
  async at(position: number): Promise<Records[S] | undefined> {
    const span = this.spanAt(position);
    return span && (await this.recordsOf(span.info))[position - span.start];
  }

  /** The `order` of the case that a record belongs to; 0 between cases. */
  orderAt(position: number): number {
    return this.spanAt(position)?.info.order ?? 0;
  }

  /** The matches of each part in turn, so that a caller can show progress or stop early. */
  async *scan(filter: RecordFilter<Records[S]>): AsyncIterable<{ positions: number[]; progress: number }> {
    for (const { info, start } of this.spans) {
      if (filter.mayHold?.(info) === false) continue;
      const positions: number[] = [];
      (await this.recordsOf(info)).forEach((record, index) => {
        if (filter.accepts(record)) positions.push(start + index);
      });
      yield { positions, progress: (start + info[this.section]) / this.length };
    }
  }

  async first(filter: RecordFilter<Records[S]>): Promise<number | undefined> {
    for await (const { positions } of this.scan(filter)) if (positions.length > 0) return positions[0];
    return undefined;
  }
}

const withMessageId = (id: number): RecordFilter<MessageRecord> => ({
  mayHold: ({ messageIds }) => messageIds !== undefined && messageIds[0] <= id && id <= messageIds[1],
  accepts: (message) => message.id === id,
});

/** Looks in the case first, then in the whole run (order 0): an action may name a message from before its case. */
export async function findMessage(report: StoredReport, caseOrder: number, id: number) {
  for (const order of [caseOrder, 0]) {
    const list = new RecordList(report, order ? report.partsOf(order) : report.parts, "messages");
    const position = await list.first(withMessageId(id));
    const message = position === undefined ? undefined : await list.at(position);
    if (message) return { message, order, position };
  }
  return undefined;
}
