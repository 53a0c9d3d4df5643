import { type Gap, MAX_GAP_LABEL_LENGTH, MAX_GAPS_PER_STREAM } from "@tarpon/shared/contracts";

/** Losses that are further apart are two gaps, so that a time window can fit between them. */
const JOIN_WITHIN_MICROS = 60_000_000;
/** Leaves room for one gap of each reason, which then takes in all that follow. */
const MOST_EXACT_GAPS = MAX_GAPS_PER_STREAM - 10;

const label = (text?: string) => (text !== undefined && text.length <= MAX_GAP_LABEL_LENGTH ? text : undefined);

/** A stream's gaps, in bounded room. When that runs out they grow wider, and never fewer. */
export class GapList {
  private readonly gaps: Gap[] = [];
  private readonly latest = new Map<string, Gap>();

  add(given: Gap): void {
    const gap = { ...given, service: label(given.service), name: label(given.name) };
    const key = JSON.stringify([gap.reason, gap.service, gap.name]);
    const earlier = this.latest.get(key);
    if (earlier && (gap.reason === "excluded" || gap.from - earlier.to <= JOIN_WITHIN_MICROS)) this.widen(earlier, gap);
    else if (this.gaps.length < MOST_EXACT_GAPS) this.append(key, gap);
    else this.addToCatchAll(gap);
  }

  toArray(): Gap[] {
    return this.gaps.map((gap) => ({ ...gap }));
  }

  private addToCatchAll(gap: Gap): void {
    const catchAll = this.latest.get(gap.reason);
    if (catchAll) this.widen(catchAll, gap);
    else this.append(gap.reason, { ...gap, service: undefined, name: undefined });
  }

  private append(key: string, gap: Gap): void {
    this.gaps.push(gap);
    this.latest.set(key, gap);
  }

  private widen(gap: Gap, { from, to, count = 0 }: Gap): void {
    gap.from = Math.min(gap.from, from);
    gap.to = Math.max(gap.to, to);
    gap.count = (gap.count ?? 0) + count;
  }
}
