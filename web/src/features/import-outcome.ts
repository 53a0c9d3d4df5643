import { messageOf, type Problem } from "@tarpon/shared/problems";
import { formatCount, plural } from "@tarpon/shared/report";
import { problemsOf } from "../api/errors.ts";

export interface ImportOutcome {
  saved: number;
  /** Of those saved, how many took the place of an earlier version. */
  renewed?: number;
  skipped?: number;
  /** Files of which nothing was saved. */
  refused?: number;
  problems: Problem[];
}

export function refusalOf(error: unknown): ImportOutcome {
  const listed = problemsOf(error);
  const problems: Problem[] = listed.length > 0 ? listed : [{ severity: "error", message: messageOf(error) }];
  return { saved: 0, refused: 1, problems };
}

export function withFile(total: ImportOutcome, file: File, its: ImportOutcome): ImportOutcome {
  const sum = (count: Exclude<keyof ImportOutcome, "problems">) => (total[count] ?? 0) + (its[count] ?? 0);
  const problems = [...total.problems, ...its.problems.map((problem) => ({ file: file.name, ...problem }))];
  return { saved: sum("saved"), renewed: sum("renewed"), skipped: sum("skipped"), refused: sum("refused"), problems };
}

/** `Saved 3 services, 1 skipped, 2 files refused` */
export function describeImport({ saved, renewed, skipped, refused }: ImportOutcome, noun: string): string {
  const versions = renewed === 1 ? "a new version" : "new versions";
  const asVersions = renewed === saved ? ` as ${versions}` : `, ${formatCount(renewed ?? 0)} as ${versions}`;
  return [
    saved > 0 ? `Saved ${plural(saved, noun)}${renewed ? asVersions : ""}` : "Nothing was saved",
    skipped && `${formatCount(skipped)} skipped`,
    saved > 0 && refused && `${plural(refused, "file")} refused`,
  ]
    .filter(Boolean)
    .join(", ");
}
