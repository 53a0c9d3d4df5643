import type { PackedHistogram } from "./model.ts";

/** Rounds up to three significant digits: exact below 1,000, and less than 1% high above. */
function bucketOf(value: number): number {
  let unit = 1;
  while (value > unit * 1000) unit *= 10;
  return Math.ceil(value / unit) * unit;
}

/** Of whole numbers from 0. Merging two loses nothing, since all have the same buckets. */
export class Histogram {
  count = 0;
  min = Number.POSITIVE_INFINITY;
  max = 0;
  private readonly buckets = new Map<number, number>();

  add(value: number): void {
    this.min = Math.min(this.min, value);
    this.max = Math.max(this.max, value);
    this.fill(bucketOf(value), 1);
  }

  merge({ min, max, buckets }: PackedHistogram): void {
    this.min = Math.min(this.min, min);
    this.max = Math.max(this.max, max);
    for (const [upTo, count] of buckets) this.fill(upTo, count);
  }

  /** By nearest rank: the least value that this many thousandths of all do not exceed. */
  atPermille(permille: number): number {
    let left = Math.ceil((this.count * permille) / 1000);
    for (const [upTo, count] of this.pack().buckets) {
      left -= count;
      if (left <= 0) return Math.min(upTo, this.max);
    }
    return this.max;
  }

  pack(): PackedHistogram {
    return { min: this.min, max: this.max, buckets: [...this.buckets].sort(([a], [b]) => a - b) };
  }

  private fill(upTo: number, count: number): void {
    this.buckets.set(upTo, (this.buckets.get(upTo) ?? 0) + count);
    this.count += count;
  }
}
