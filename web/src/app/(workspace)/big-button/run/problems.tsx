import { keepPreviousData, useQuery } from "@tanstack/react-query";
import {
  type BigButtonView,
  type FailureProblem,
  failuresHeadline,
  problemLabel,
  problemSize,
} from "@tarpon/shared/contracts";
import { formatCount, plural, printable, printableLines } from "@tarpon/shared/report";
import { ChevronRight } from "lucide-react";
import { useState } from "react";
import { paths } from "@/shell/paths.ts";
import { Link } from "@/ui/link.tsx";
import { ErrorNotice } from "@/ui/notice.tsx";
import { failuresQuery } from "../queries.ts";

const FIRST_PROBLEMS = 5;
const CASES_PER_SCRIPT = 8;

type AffectedScript = FailureProblem["scripts"][number];

function Script({ script, signature }: { script: AffectedScript; signature: string }) {
  const { list, name, runId, caseCount, cases } = script;
  const title = printable(`${list} / ${name}`);
  if (!runId) return <li className="truncate">{title}</li>;
  const hrefOf = (order?: number) => (order ? paths.failedCase(runId, order, signature) : paths.report(runId));
  const named = cases.slice(0, CASES_PER_SCRIPT);
  return (
    <li className="flex gap-4">
      <Link href={hrefOf(cases[0]?.order)} title={title} className="link w-64 shrink-0 truncate">
        {title}
      </Link>
      {caseCount > 0 && <span className="w-20 shrink-0 text-right text-muted">{plural(caseCount, "case")}</span>}
      <span className="flex min-w-0 flex-wrap gap-x-3">
        {named.map(({ order, name }) => (
          <Link key={order} href={hrefOf(order)} className="link max-w-56 truncate">
            {printable(name)}
          </Link>
        ))}
        {caseCount > named.length && (
          <span className="text-muted">and {formatCount(caseCount - named.length)} more</span>
        )}
      </span>
    </li>
  );
}

function Problem({ problem }: { problem: FailureProblem }) {
  const { signature, example, caseCount, scriptCount, scripts } = problem;
  const [isOpen, setOpen] = useState(false);
  return (
    <li>
      <button
        type="button"
        aria-expanded={isOpen}
        className="flex w-full items-start gap-3 px-3 py-1.5 text-left -outline-offset-2 hover:bg-panel"
        onClick={() => setOpen(!isOpen)}
      >
        <ChevronRight className={`mt-0.5 size-4 shrink-0 text-muted ${isOpen ? "rotate-90" : ""}`} />
        <span className="w-24 shrink-0 font-semibold text-bad">{problemSize(problem)}</span>{" "}
        <span className="w-36 shrink-0 text-muted max-md:hidden">{problemLabel(problem)}</span>{" "}
        <span className={`min-w-0 flex-1 font-medium ${isOpen ? "wrap-anywhere" : "truncate"}`}>
          {printable(signature)}
        </span>{" "}
        {caseCount > 0 && <span className="shrink-0 text-muted">in {plural(scriptCount, "script")}</span>}
      </button>
      {isOpen && (
        <div className="flex flex-col gap-1 pt-1 pr-3 pb-2 pl-10">
          {example !== signature && (
            <p className="wrap-anywhere whitespace-pre-wrap text-muted">
              {Math.max(caseCount, scriptCount) > 1 && "For example: "}
              {printableLines(example).join("\n")}
            </p>
          )}
          <ul aria-label="Scripts with this problem" className="leading-6">
            {scripts.map((script, position) => (
              // biome-ignore lint/suspicious/noArrayIndexKey: a list may name one script twice
              <Script key={position} script={script} signature={signature} />
            ))}
          </ul>
          {scriptCount > scripts.length && (
            <p className="text-muted">and {plural(scriptCount - scripts.length, "more script")}</p>
          )}
        </div>
      )}
    </li>
  );
}

/** What has failed in all of its scripts, by cause. */
export function Problems({ run }: { run: BigButtonView }) {
  const hasFailures = run.scripts.failed > 0 || run.outcome === "FAILED";
  const { data, error } = useQuery({ ...failuresQuery(run), enabled: hasFailures, placeholderData: keepPreviousData });
  const [showsAll, setShowsAll] = useState(false);
  if (error && !data) return <ErrorNotice error={error} />;
  if (!data?.groups.length) return null;
  const { groups, groupCount, ungroupedCases } = data;
  const shown = showsAll ? groups : groups.slice(0, FIRST_PROBLEMS);
  return (
    <section aria-label="Problems" className="flex shrink-0 flex-col gap-2 border-b px-5 py-3 tabular-nums">
      <h2 className="font-medium">{failuresHeadline(data)}</h2>
      <ol className="divide-y overflow-hidden rounded-md border">
        {shown.map((problem) => (
          <Problem key={`${problem.kind} ${problem.signature}`} problem={problem} />
        ))}
      </ol>
      {groups.length > FIRST_PROBLEMS && (
        <button type="button" className="link self-start" onClick={() => setShowsAll(!showsAll)}>
          {showsAll ? "Show fewer" : `Show ${formatCount(groups.length - FIRST_PROBLEMS)} more`}
        </button>
      )}
      {showsAll && groupCount > groups.length && (
        <p className="text-muted">Only the {formatCount(groups.length)} largest are listed.</p>
      )}
      {ungroupedCases > 0 && (
        <p className="text-muted">Not grouped: {plural(ungroupedCases, "failed case")} of an older release.</p>
      )}
    </section>
  );
}
