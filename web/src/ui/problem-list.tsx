import type { Problem } from "@tarpon/shared/problems";
import clsx from "clsx";
import { Link } from "@/ui/link.tsx";
import { TONES } from "./tones.ts";

interface Props {
  problems: readonly Problem[];
  /** The file that the reader is looking at, which need not be named again. */
  file?: string;
  /** Where a problem's place can be opened. */
  linkTo?(problem: Problem): string | undefined;
}

function placeOf({ file, row, line, column }: Problem, knownFile?: string): string {
  const parts = [file !== knownFile && file, row && `row ${row}`, line && `line ${line}`, column && `column ${column}`];
  return parts.filter(Boolean).join(", ");
}

/** Errors first, each with its place in the user's file. */
export function ProblemList({ problems, file, linkTo }: Props) {
  const errorsFirst = problems.toSorted((a, b) => a.severity.localeCompare(b.severity));
  return (
    <ul aria-label="Problems" className="divide-y rounded-md border bg-page">
      {errorsFirst.map((problem, position) => {
        const { icon: Icon, text } = TONES[problem.severity === "error" ? "bad" : "warn"];
        const [place, href] = [placeOf(problem, file), linkTo?.(problem)];
        return (
          // biome-ignore lint/suspicious/noArrayIndexKey: problems have no identity, and the list is replaced whole
          <li key={position} className="flex gap-2 px-3 py-2">
            <Icon role="img" aria-label={problem.severity} className={clsx("mt-0.5 size-4 shrink-0", text)} />
            <div className="wrap-anywhere min-w-0">
              <p className="font-mono text-muted text-xs/5">
                {href ? (
                  <Link href={href} className="link">
                    {place}
                  </Link>
                ) : (
                  place
                )}
              </p>
              <p className="whitespace-pre-wrap">{problem.message}</p>
            </div>
          </li>
        );
      })}
    </ul>
  );
}
