import type { Outcome } from "@tarpon/shared/matrix";
import type { ActionRecord, Verdict } from "@tarpon/shared/report";

interface Alternative {
  status: Verdict;
  reason?: string;
}

/** The `#outcome` groups that have begun and are not yet judged. */
export class Outcomes {
  private readonly groups = new Map<string, { row: number; alternatives: Map<string, Alternative> }>();

  get open(): string[] {
    return [...this.groups.keys()];
  }

  hasFailed({ group, alternative }: Outcome): boolean {
    return this.groups.get(group)?.alternatives.get(alternative)?.status === "FAILED";
  }

  note({ group, alternative }: Outcome, row: number, status: Verdict, reason?: string): void {
    const alternatives = this.groups.get(group)?.alternatives ?? new Map<string, Alternative>();
    this.groups.set(group, { row, alternatives });
    const before = alternatives.get(alternative)?.status;
    if (before === "FAILED" || (before && status === "PASSED")) return;
    alternatives.set(alternative, { status, reason: reason && `row ${row}: ${reason}` });
  }

  /** Closes the group, so that a `repeat` judges each pass afresh. `undefined` when none of its rows ran. */
  judge(name: string): Omit<ActionRecord, "at" | "micros"> | undefined {
    const group = this.groups.get(name);
    if (!group) return undefined;
    this.groups.delete(name);
    const alternatives = [...group.alternatives];
    const record = { row: group.row, action: "Outcome" };
    for (const status of ["PASSED", "CONDITIONALLY_PASSED"] as const) {
      const [winner] = alternatives.find(([, alternative]) => alternative.status === status) ?? [];
      if (winner) return { ...record, status, outcome: `${name}:${winner}` };
    }
    const reasons = alternatives.map(([alternative, { reason }]) => `\n${alternative}, ${reason}`).join("");
    return { ...record, status: "FAILED", outcome: name, reason: `No alternative of "${name}" passed.${reasons}` };
  }
}
