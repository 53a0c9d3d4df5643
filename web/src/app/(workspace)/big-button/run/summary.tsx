import { useQuery } from "@tanstack/react-query";
import type { BigButtonView } from "@tarpon/shared/contracts";
import { plural } from "@tarpon/shared/report";
import { describeCases, RunDuration } from "@/features/run-status.tsx";
import { paths } from "@/shell/paths.ts";
import { Link } from "@/ui/link.tsx";
import { Notice } from "@/ui/notice.tsx";
import { Time } from "@/ui/time.tsx";
import { RunTags } from "../../runs/run-tags.tsx";
import { describeScripts } from "../outcomes.ts";
import { ScriptBar } from "../progress.tsx";
import { isLive, librariesQuery } from "../queries.ts";

const FEW_WARNINGS = 3;

export function Summary({ run }: { run: BigButtonView }) {
  const { scripts, library, rerunOf, startedBy, createdAt, startedAt, tags } = run;
  const cases = describeCases({ ...run, plannedCases: 0, status: null });
  const isLibraryListed = useQuery(librariesQuery).data?.some(({ id }) => id === library.id);
  return (
    <div className="flex shrink-0 flex-col gap-2 border-b px-5 py-3 tabular-nums">
      <p className="flex gap-4">
        <span className="shrink-0">
          <span className="font-medium">{plural(scripts.total, "script")}:</span>{" "}
          {describeScripts(scripts, !isLive(run))}
        </span>
        {cases && <span className="truncate text-muted">Cases: {cases}</span>}
        {startedAt && (
          <span className="ml-auto shrink-0 text-muted">
            <RunDuration run={run} />
          </span>
        )}
      </p>
      <ScriptBar counts={scripts} className="w-full" />
      <p className="truncate py-px text-muted text-xs">
        {isLibraryListed && (
          <>
            <Link href={paths.library(library.id)} className="link">
              Open the library
            </Link>
            {" · "}
          </>
        )}
        <Link href={paths.bigButtons(library.id)} className="link">
          History of {library.name}
        </Link>
        {rerunOf && (
          <>
            {" · repeats "}
            <Link href={paths.bigButton(rerunOf)} className="link">
              an earlier Big Button
            </Link>
          </>
        )}
        {" · started "}
        <Time at={createdAt} /> by {startedBy}
        <RunTags tags={tags} />
      </p>
    </div>
  );
}

function Warnings({ warnings }: { warnings: readonly string[] }) {
  if (warnings.length === 1) return warnings[0];
  return (
    <details open={warnings.length <= FEW_WARNINGS}>
      <summary>{plural(warnings.length, "warning")}</summary>
      {/* biome-ignore lint/a11y/noNoninteractiveTabindex: the keyboard must be able to scroll it */}
      <ul aria-label="Warnings" tabIndex={0} className="mt-1 max-h-40 list-disc overflow-y-auto pl-5">
        {[...new Set(warnings)].map((warning) => (
          <li key={warning}>{warning}</li>
        ))}
      </ul>
    </details>
  );
}

export function Notices({ run, staleBecause }: { run: BigButtonView; staleBecause: Error | null }) {
  const { error, waitingFor, warnings, state, executors } = run;
  const isPausing = state === "PAUSED" && executors.some(({ script }) => script);
  return (
    <div className="flex shrink-0 flex-col gap-2 border-b p-2 empty:hidden">
      {staleBecause && <Notice tone="warn">This page may be out of date. {staleBecause.message}</Notice>}
      {error && <Notice tone="bad">{error}</Notice>}
      {waitingFor && <Notice tone="info">{waitingFor}</Notice>}
      {isPausing && <Notice tone="info">The scripts that have begun run to their end. No other starts.</Notice>}
      {warnings.length > 0 && (
        <Notice tone="warn">
          <Warnings warnings={warnings} />
        </Notice>
      )}
    </div>
  );
}
