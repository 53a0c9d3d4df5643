import type { Problem } from "@tarpon/shared/problems";
import clsx from "clsx";
import { TONES } from "@/ui/tones.ts";

/** In the order of the CSV, and first those that are about no row. */
function byRow(problems: readonly Problem[]): [number, Problem[]][] {
  const rows = new Map<number, Problem[]>();
  for (const problem of problems) rows.set(problem.row ?? 0, [...(rows.get(problem.row ?? 0) ?? []), problem]);
  return [...rows].sort(([a], [b]) => a - b);
}

function Message({ problem: { severity, message, row, file } }: { problem: Problem }) {
  const { icon: Icon, text } = TONES[severity === "error" ? "bad" : "warn"];
  return (
    <p className="flex gap-2">
      <Icon role="img" aria-label={severity} className={clsx("mt-0.5 size-4 shrink-0", text)} />
      <span className="wrap-anywhere min-w-0">{row || !file ? message : `${file}: ${message}`}</span>
    </p>
  );
}

/** Each faulty row of a library's CSV, above what is wrong with it. */
export function LibraryProblems({ problems }: { problems: readonly Problem[] }) {
  return (
    <ul aria-label="Problems" className="shrink-0 divide-y overflow-hidden rounded-md border bg-page">
      {byRow(problems).map(([row, found]) => (
        <li key={row}>
          {row > 0 && (
            <p className="flex gap-3 bg-panel px-3 py-1 font-mono text-xs/5">
              <span className="min-w-14 shrink-0 text-muted">Row {row}</span>
              <code className="wrap-anywhere min-w-0 whitespace-pre-wrap">{found[0]?.excerpt}</code>
            </p>
          )}
          <div className="flex flex-col gap-1 px-3 py-2">
            {found.map((problem, position) => (
              // biome-ignore lint/suspicious/noArrayIndexKey: problems have no identity, and the list is replaced whole
              <Message key={position} problem={problem} />
            ))}
          </div>
        </li>
      ))}
    </ul>
  );
}
