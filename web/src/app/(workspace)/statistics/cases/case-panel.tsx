import type { CaseRun } from "@tarpon/shared/contracts";
import { bugName, formatCount, formatDuration } from "@tarpon/shared/report";
import { FileText, History } from "lucide-react";
import { Fragment, type ReactNode } from "react";
import { Badge } from "@/ui/badge.tsx";
import { ButtonLink } from "@/ui/button.tsx";
import { PanelSection, SidePanel } from "@/ui/page.tsx";
import { caseHistoryHref, caseInReportHref } from "../addresses.ts";
import { RunLink, VerdictBadge, When } from "../marks.tsx";
import { nameOfCase } from "./cells.tsx";
import { ReviewForm } from "./review-form.tsx";

const ITEM = "wrap-anywhere px-3 py-1.5";

export const BugBadge = ({ reproduced }: { reproduced: boolean }) => (
  <Badge tone={reproduced ? "warn" : "idle"}>{reproduced ? "Reproduced" : "Not reproduced"}</Badge>
);

interface ActionsProps {
  title: string;
  rows: CaseRun["failedRows"];
  count: number;
  /** The case's own reason, which stands above already. */
  said: string | null;
}

function Actions({ title, rows, count, said }: ActionsProps) {
  if (rows.length === 0) return null;
  return (
    <PanelSection title={title}>
      {rows.map(({ row, action, service, messageType, tag, status, reason }, position) => (
        // biome-ignore lint/suspicious/noArrayIndexKey: a row in a loop is there more than once
        <li key={position} className={ITEM}>
          <span className="text-muted">Row {row}</span> {[action, messageType, service && `on ${service}`].join(" ")}{" "}
          {tag && <span className="font-medium">{tag}</span>}{" "}
          {tag && status !== "NA" && <VerdictBadge status={status} />}
          {reason !== said && <p className="text-muted text-xs">{reason}</p>}
        </li>
      ))}
      {count > rows.length && (
        <li className={`${ITEM} text-muted`}>{formatCount(count - rows.length)} more in the report</li>
      )}
    </PanelSection>
  );
}

interface Props {
  of: CaseRun;
  onClose(): void;
  /** Above the details: what the view knows besides. */
  children?: ReactNode;
}

/** One result of a case: why it failed, its review, and the ways on. */
export function CasePanel({ of, onClose, children }: Props) {
  const { run, bugs } = of;
  const facts = Object.entries({
    Description: of.description,
    Matrix: run.matrix,
    Environment: run.environment,
    Duration: formatDuration(of.seconds),
    Tags: of.tags.join(", "),
    Hash: String(of.hash),
  }).filter(([, value]) => value);
  return (
    <SidePanel title={nameOfCase(of)} onClose={onClose}>
      {children}
      <div className="flex flex-wrap items-center gap-2">
        <VerdictBadge status={of.status} />
        <RunLink run={run} />
        <When at={of.startedAt} />
        <span className="ml-auto flex gap-1.5">
          <ButtonLink size="small" icon={FileText} href={caseInReportHref(run.id, of.order)}>
            Report
          </ButtonLink>
          <ButtonLink size="small" icon={History} href={caseHistoryHref(of, run.matrix)}>
            History
          </ButtonLink>
        </span>
      </div>
      {of.reason && <p className="wrap-anywhere whitespace-pre-wrap rounded-md bg-bad-soft px-3 py-2">{of.reason}</p>}
      <ReviewForm of={of} />
      <Actions title="Failed actions" rows={of.failedRows} count={of.failedActions} said={of.reason} />
      {bugs.length > 0 && (
        <PanelSection title="Known bugs">
          {bugs.map((bug) => (
            <li key={`${bugName(bug)} ${bug.reproduced}`} className={`${ITEM} flex items-start justify-between gap-2`}>
              {bugName(bug)}
              <BugBadge reproduced={bug.reproduced} />
            </li>
          ))}
        </PanelSection>
      )}
      <Actions title="Tagged actions" rows={of.taggedRows} count={of.taggedActions} said={of.reason} />
      <dl className="wrap-anywhere grid grid-cols-[auto_1fr] gap-x-4 gap-y-1">
        {facts.map(([name, value]) => (
          <Fragment key={name}>
            <dt className="whitespace-nowrap text-muted">{name}</dt>
            <dd>{value}</dd>
          </Fragment>
        ))}
      </dl>
    </SidePanel>
  );
}
