import type { Problem } from "../problems/index.ts";
import { MAX_PROBLEMS } from "./limits.ts";

type At = { number: number } | undefined;

const LONGEST_MESSAGE = 600;

/** Collects a matrix's problems. A row pasted into many cases reports each of its faults once. */
export class Diagnostics {
  private readonly found: Problem[] = [];
  private readonly seen = new Set<string>();
  private readonly counts = { error: 0, warning: 0 };

  constructor(private readonly file: string) {}

  get hasErrors(): boolean {
    return this.counts.error > 0;
  }

  /** Past this, looking for more errors (and for their likely spellings) is wasted time. */
  get isFull(): boolean {
    return this.counts.error > MAX_PROBLEMS;
  }

  error(row: At, column: string | undefined, message: string): undefined {
    this.add("error", row, column, message);
  }

  warning(row: At, column: string | undefined, message: string): undefined {
    this.add("warning", row, column, message);
  }

  /** In file order, with those about the whole matrix last. */
  list(): Problem[] {
    const problems = this.found.toSorted((a, b) => (a.row ?? Number.MAX_VALUE) - (b.row ?? Number.MAX_VALUE));
    for (const severity of ["error", "warning"] as const) {
      if (this.counts[severity] <= MAX_PROBLEMS) continue;
      problems.push({
        severity,
        file: this.file,
        message: `There are more ${severity}s than the ${MAX_PROBLEMS} listed.`,
      });
    }
    return problems;
  }

  private add(severity: Problem["severity"], row: At, column: string | undefined, text: string): void {
    if (this.counts[severity] > MAX_PROBLEMS) return;
    const half = LONGEST_MESSAGE / 2;
    const message = text.length > LONGEST_MESSAGE ? `${text.slice(0, half)} … ${text.slice(-half)}` : text;
    const key = `${row?.number}\n${column}\n${message}`;
    if (this.seen.has(key)) return;
    this.seen.add(key);
    if (++this.counts[severity] > MAX_PROBLEMS) return;
    this.found.push({ severity, file: this.file, ...(row && { row: row.number }), ...(column && { column }), message });
  }
}
