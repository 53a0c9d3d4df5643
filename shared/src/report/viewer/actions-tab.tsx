import { useCallback, useMemo } from "react";
import { differs } from "../difference.ts";
import type { ActionRecord } from "../model.ts";
import type { RecordFilter, RecordList } from "../record-list.ts";
import type { ReportCase } from "../stored-report.ts";
import { ActionDetail } from "./action-detail.tsx";
import { useViewer } from "./context.ts";
import { Choice } from "./controls.tsx";
import { formatMicros, oneLine } from "./format.ts";
import { useLoaded } from "./hooks.ts";
import { StatusIcon } from "./icons.tsx";
import { RecordBrowser } from "./record-browser.tsx";
import { matcherOf, textOfAction } from "./search.ts";
import { Prose } from "./values.tsx";

const FAILED: RecordFilter<ActionRecord> = {
  mayHold: (info) => info.failedActions > 0,
  accepts: ({ status }) => status === "FAILED",
};

const NOT_PASSED: RecordFilter<ActionRecord> = {
  mayHold: (info) => info.failedActions + info.conditionalActions > 0,
  accepts: differs,
};

function filterOf(query?: string, only?: string): RecordFilter<ActionRecord> | undefined {
  const matches = matcherOf(query);
  const byStatus = only === "failed" ? NOT_PASSED : undefined;
  if (!matches) return byStatus;
  return {
    mayHold: byStatus?.mayHold,
    accepts: (action) => (byStatus?.accepts(action) ?? true) && matches(textOfAction(action)),
  };
}

const actionRow = (action: ActionRecord) => (
  <div className={`record-row ${action.status}`} title={action.description}>
    <StatusIcon status={action.status} />
    <span className="figure row-number">{action.row}</span>
    <span className="clip">
      <b>{oneLine(action.action)}</b> {oneLine(action.messageType ?? "")}{" "}
      <span className="quiet">{oneLine(action.service ?? action.reference ?? action.description ?? "")}</span>
    </span>
    <span className="figure">{formatMicros(action.micros)}</span>
  </div>
);

export function ActionsTab({ list, testCase }: { list: RecordList<"actions">; testCase: ReportCase }) {
  const { q, only } = useViewer().route;
  const filter = useMemo(() => filterOf(q, only), [q, only]);
  const start = useLoaded(
    useCallback(async () => {
      const failed = await list.first(FAILED);
      const usual = testCase.status === "UNFINISHED" ? list.length - 1 : 0;
      const position = failed ?? (await list.first(NOT_PASSED)) ?? usual;
      return { position, reason: failed === undefined ? undefined : (await list.at(failed))?.reason };
    }, [list, testCase]),
  )?.value;
  // A case can fail for a reason that no action carries, such as an outcome.
  const failure = "failure" in testCase && start && testCase.failure?.reason !== start.reason && testCase.failure;
  return (
    <>
      {failure && <Prose className="callout FAILED" text={failure.reason} />}
      {testCase.status === "UNFINISHED" && (
        <p className="callout FAILED">The run ended during this case, which has no verdict.</p>
      )}
      <RecordBrowser
        list={list}
        label="Actions"
        noun="action"
        filter={filter}
        initial={start?.position}
        tools={
          <Choice
            label="Actions to list"
            name="only"
            options={[
              ["", "All"],
              ["failed", "Not passed"],
            ]}
          />
        }
        row={actionRow}
        detail={(action, actionIndex) => (
          <ActionDetail action={action} place={{ caseOrder: testCase.order, actionIndex }} />
        )}
      />
    </>
  );
}
