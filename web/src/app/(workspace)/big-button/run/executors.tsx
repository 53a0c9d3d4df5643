import type { BigButtonExecutor, BigButtonView } from "@tarpon/shared/contracts";
import { plural } from "@tarpon/shared/report";
import { paths } from "@/shell/paths.ts";
import { Link } from "@/ui/link.tsx";
import { EXECUTOR_LOOKS } from "../outcomes.ts";
import { LookBadge } from "../progress.tsx";
import { isLive } from "../queries.ts";

function Activity({
  executor: { name, message, list, script },
  run,
}: {
  executor: BigButtonExecutor;
  run: BigButtonView;
}) {
  if (message) return <span className="text-ink">{message}</span>;
  if (script) {
    return (
      <>
        {list} /{" "}
        <Link href={paths.report(script.runId)} className="link">
          {script.name}
        </Link>
      </>
    );
  }
  const taken = run.lists.filter(({ executor }) => executor === name).length;
  if (list) return list;
  if (taken > 0) return `Took ${plural(taken, "list")}`;
  return isLive(run) ? "No list yet" : "Took no list";
}

export function Executors({ run }: { run: BigButtonView }) {
  return (
    <ul
      aria-label="Executors"
      // biome-ignore lint/a11y/noNoninteractiveTabindex: the keyboard must be able to scroll it
      tabIndex={0}
      className="grid max-h-44 shrink-0 grid-cols-[repeat(auto-fill,minmax(18rem,1fr))] gap-2 overflow-y-auto border-b px-5 py-3 -outline-offset-2"
    >
      {run.executors.map((executor) => (
        <li key={executor.name} className="rounded-md border px-3 py-2">
          <p className="flex items-center gap-2">
            <span title={executor.name} className="truncate font-medium">
              {executor.name}
            </span>
            <span className="mr-auto shrink-0 text-muted text-xs">{executor.runner?.kind}</span>
            <LookBadge look={EXECUTOR_LOOKS[executor.state]} />
          </p>
          <p title={executor.message ?? undefined} className="wrap-anywhere mt-0.5 line-clamp-3 text-muted">
            <Activity executor={executor} run={run} />
          </p>
        </li>
      ))}
    </ul>
  );
}
