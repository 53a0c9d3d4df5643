import type { FinishedOutcome, RunBrief } from "@tarpon/shared/contracts";
import type { Verdict } from "@tarpon/shared/report";
import clsx from "clsx";
import { Check, Minus, TriangleAlert, X } from "lucide-react";
import type { ComponentProps } from "react";
import { VERDICT_LOOKS } from "@/features/run-status.tsx";
import { Badge } from "@/ui/badge.tsx";
import { Link } from "@/ui/link.tsx";
import { TONES, type Tone } from "@/ui/tones.ts";
import { runCasesHref } from "./addresses.ts";
import { allCases, type CaseCounts, describeCounts, formatTime } from "./figures.ts";

/** The tones are those of the Runs page. */
export const OUTCOME_LOOKS: Record<FinishedOutcome, { tone: Tone; label: string }> = {
  passed: { tone: "good", label: "Passed" },
  failed: { tone: "warn", label: "Failed cases" },
  broken: { tone: "bad", label: "Broken" },
  stopped: { tone: "idle", label: "Stopped" },
  empty: { tone: "idle", label: "No cases" },
};

export const isIncomplete = ({ outcome }: Pick<RunBrief, "outcome">) => outcome !== "passed" && outcome !== "failed";

export function OutcomeBadge({ outcome }: { outcome: FinishedOutcome }) {
  return <Badge tone={OUTCOME_LOOKS[outcome].tone}>{OUTCOME_LOOKS[outcome].label}</Badge>;
}

export function VerdictBadge({ status }: { status: Verdict }) {
  return <Badge tone={VERDICT_LOOKS[status].tone}>{VERDICT_LOOKS[status].label}</Badge>;
}

export const When = ({ at }: { at: string }) => (
  <time dateTime={at} title={new Date(at).toString()} className="text-muted">
    {formatTime(at)}
  </time>
);

/** A link in a row that a click would otherwise select. */
export const CellLink = (link: ComponentProps<typeof Link>) => (
  <Link {...link} onClick={(event) => event.stopPropagation()} />
);

/** A run's number, which leads to its cases. A case that passed in an incomplete run must not vouch for it. */
export function RunLink({ run }: { run: Pick<RunBrief, "id" | "number" | "outcome"> }) {
  const { tone, label } = OUTCOME_LOOKS[run.outcome];
  const { icon: Icon, text } = TONES[tone];
  return (
    <CellLink href={runCasesHref(run.id)} title={`Run #${run.number}: ${label}`} className="link relative">
      #{run.number}
      {isIncomplete(run) && (
        <Icon role="img" aria-label={label} className={clsx("ml-1 inline size-3.5 align-[-2px]", text)} />
      )}
    </CellLink>
  );
}

const FILLS = [
  ["passed", "bg-good"],
  ["conditionallyPassed", "bg-warn-fill"],
  ["failed", "bg-bad"],
] as const;

/** The bar is as long as the planned cases, so what did not run stays grey. */
export function CountsBar({ counts, note }: { counts: CaseCounts; note?: string | null }) {
  const text = note ?? describeCounts(counts);
  return (
    <span className="flex items-center gap-3">
      <span aria-hidden className="flex h-1.5 w-16 shrink-0 gap-px overflow-hidden rounded-full bg-line">
        {FILLS.filter(([key]) => counts[key] > 0).map(([key, fill]) => (
          <span
            key={key}
            className={`min-w-1 ${fill}`}
            style={{ width: `${(100 * counts[key]) / allCases(counts)}%` }}
          />
        ))}
      </span>
      <span title={text} className="truncate text-muted">
        {text}
      </span>
    </span>
  );
}

export interface Mark {
  href: string;
  tone: Tone;
  label: string;
}

/** At this size a ring hides the shape within it, and what went wrong must stand out of the line. */
const MARKS = {
  good: { icon: Check, look: "bg-good-soft text-good" },
  warn: { icon: TriangleAlert, look: "bg-warn-soft text-warn" },
  bad: { icon: X, look: "bg-bad text-on-fill" },
  info: { icon: Minus, look: "bg-accent-soft text-accent" },
  idle: { icon: Minus, look: "bg-edge text-ink" },
} satisfies Record<Tone, unknown>;

/** Results in a line, the latest on the right, each a link. The keyboard stops only at the latest. */
export function ResultStrip({ marks }: { marks: readonly Mark[] }) {
  return (
    <span className="relative flex justify-end gap-px">
      {marks.map(({ href, tone, label }, index) => {
        const { icon: Icon, look } = MARKS[tone];
        return (
          <CellLink
            key={href}
            href={href}
            title={label}
            aria-label={label}
            data-tone={tone}
            tabIndex={index === marks.length - 1 ? undefined : -1}
            className={clsx("flex h-6 w-4.5 shrink-0 items-center justify-center rounded-xs hover:opacity-70", look)}
          >
            <Icon className="size-3" />
          </CellLink>
        );
      })}
    </span>
  );
}
