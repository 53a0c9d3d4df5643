import { withCommas } from "../files/index.ts";
import type { Place, Problem } from "../problems/index.ts";
import type { Omission } from "./model.ts";

/** Lines of each kind that are listed one by one. */
export const MAX_LISTED = 200;

/** A line of a log, or a stored message. */
export interface Source extends Pick<Place, "file" | "line"> {
  messageId?: number;
}

interface Finding {
  source: Source;
  message: string;
  count: number;
}

const warningAt = ({ file, line, messageId }: Source, message: string): Problem => ({
  severity: "warning",
  ...(file && { file }),
  ...(line && { line }),
  message: messageId === undefined ? message : `Message ${messageId}: ${message}`,
});

/** What the user must be told. No sentence quotes a line, as it may hold a password. */
export class Findings {
  readonly leftOut: Record<Omission, number> = {
    session: 0,
    resent: 0,
    copies: 0,
    unpaired: 0,
    unreadable: 0,
    unprompted: 0,
  };
  private readonly listed: Problem[] = [];
  private readonly listedByKind = new Map<string, number>();
  private readonly bySentence = new Map<string, Finding>();

  /** One warning for each place, so that a flood of one `kind` does not hide another. */
  list(kind: string, source: Source, message: string): void {
    const count = (this.listedByKind.get(kind) ?? 0) + 1;
    this.listedByKind.set(kind, count);
    if (count <= MAX_LISTED) this.listed.push(warningAt(source, message));
  }

  unreadable(source: Source, cause: string): void {
    this.leftOut.unreadable++;
    this.list("unreadable messages", source, `${cause} It is left out.`);
  }

  /** One warning for each sentence, at the first place. */
  note(source: Source, message: string): void {
    const known = this.bySentence.get(message);
    if (known) known.count++;
    else if (this.bySentence.size < MAX_LISTED) this.bySentence.set(message, { source, message, count: 1 });
    else this.list("warnings", source, message);
  }

  problems(): Problem[] {
    const noted = [...this.bySentence.values()].map(({ source, message, count }) =>
      warningAt(source, count > 1 ? `${message} (${withCommas(count)} times)` : message),
    );
    const unlisted = [...this.listedByKind]
      .filter(([, count]) => count > MAX_LISTED)
      .map(([kind, count]) => warningAt({}, `${withCommas(count - MAX_LISTED)} more ${kind} are not listed.`));
    const byPlace = (one: Problem, other: Problem) =>
      (one.file ?? "").localeCompare(other.file ?? "") || (one.line ?? 0) - (other.line ?? 0);
    return [...[...this.listed, ...noted].sort(byPlace), ...unlisted];
  }
}
