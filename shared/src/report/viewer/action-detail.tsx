import { useCallback, useMemo } from "react";
import { DIAGNOSIS_FORMAT } from "../../analysis/diagnosis.ts";
import { scoreOf } from "../difference.ts";
import { type FieldLabels, labelsOf } from "../labels.ts";
import type { ActionRecord, Verification } from "../model.ts";
import { findMessage } from "../record-list.ts";
import { describeStall } from "../stall.ts";
import { describeBug, formatCount, printable } from "../wording.ts";
import { ComparisonTable, FieldChoice } from "./comparison-table.tsx";
import { type ActionPlace, useViewer } from "./context.ts";
import { CellLink, Choice, eachOf, Facts, Link, Section } from "./controls.tsx";
import { LeadingCause, RankedMessages } from "./diagnosis.tsx";
import { FieldTable } from "./field-table.tsx";
import { formatClock, formatMicros } from "./format.ts";
import { useLoaded } from "./hooks.ts";
import { Badge } from "./icons.tsx";
import { KnownBugOffer } from "./known-bug-offer.tsx";
import { useMark } from "./marking.tsx";
import { DecodedMessage } from "./message-detail.tsx";
import { RawBytes } from "./raw-bytes.tsx";
import { toCase, toItem } from "./route.ts";
import { explain, suspectToOpen } from "./suspects.ts";
import { Prose } from "./values.tsx";

function Comparison(props: { action: ActionRecord; shown: Verification; labels: FieldLabels }) {
  const { action, shown, labels } = props;
  const { verifications = [], moreSimilar } = action;
  const kind = shown.status !== "FAILED" ? "Matched" : shown === verifications[0] ? "Nearest" : "Similar";
  const title = (
    <>
      {kind} message #{shown.messageId} <span className="quiet">{scoreOf(shown)}</span>
    </>
  );
  const options = verifications.map(
    ({ messageId }, index) => [index ? String(index + 1) : "", `#${messageId}`] as const,
  );
  return (
    <Section title={title} tools={<FieldChoice fields={shown.fields} />}>
      {(verifications.length > 1 || Boolean(moreSimilar)) && (
        <div className="candidates">
          <span className="quiet">Compare with</span>
          <Choice label="Message to compare" name="similar" options={options} />
          {Boolean(moreSimilar) && (
            <span className="quiet">and {formatCount(moreSimilar ?? 0)} more, not compared here</span>
          )}
        </div>
      )}
      <ComparisonTable key={shown.messageId} fields={shown.fields} labels={labels} row={action.row} />
      <KnownBugOffer key={`bug ${shown.messageId}`} fields={shown.fields} />
    </Section>
  );
}

/** Undefined for an action without a diagnosis: one that passed, or one of an older release. */
function useAnalysis(action: ActionRecord, place: ActionPlace) {
  const { model } = useViewer();
  const markedId = useMark(place)?.messageId;
  return useMemo(() => {
    const { diagnosis } = action;
    if (diagnosis?.format !== DIAGNOSIS_FORMAT) return undefined;
    return { action, diagnosis, explanation: explain(diagnosis, action, { model, markedId }) };
  }, [action, model, markedId]);
}

export function ActionDetail({ action, place }: { action: ActionRecord; place: ActionPlace }) {
  const { report, route } = useViewer();
  const { verifications = [], parameters = {}, result, bugs = [] } = action;
  const analysis = useAnalysis(action, place);
  const suspect = analysis && suspectToOpen(analysis.explanation, route.message);
  const isRanked = Boolean(analysis?.explanation.suspects.length);
  const shown = isRanked ? undefined : (verifications[Number(route.similar) - 1] ?? verifications[0]);
  const messageId = (suspect ?? shown)?.messageId ?? action.messageId;
  const order = suspect?.candidate?.caseOrder ?? place.caseOrder;
  const stall = action.stall && describeStall(action.stall);
  const lookup = useLoaded(
    useCallback(
      async () => (messageId === undefined ? undefined : findMessage(report, order, messageId)),
      [report, order, messageId],
    ),
  );
  const found = lookup?.value;
  const labels = labelsOf(report.labels, found?.message.namespace);

  return (
    <>
      <div className="headline">
        <h3>{printable([action.action, action.messageType].filter(Boolean).join(" "))}</h3>
        <Badge status={action.status} />
        <span className="place">
          <CellLink cell={{ row: action.row, column: action.column }} />
        </span>
      </div>
      {action.description && <Prose text={action.description} />}
      <Facts
        facts={[
          ["Service", action.service],
          ["At", formatClock(action.at)],
          ["Took", formatMicros(action.micros)],
          ["Timeout", action.timeout ? `${formatCount(action.timeout)} ms` : undefined],
          ["Id", action.id],
          ["Reference", action.reference],
          ["Checkpoint", action.checkpoint],
          ["Outcome", action.outcome],
          ["Tag", action.tag],
        ]}
      />
      {analysis && <LeadingCause {...analysis} place={place} />}
      {!analysis && action.reason && <Prose className={`callout ${action.status}`} text={action.reason} />}
      {stall && !analysis?.diagnosis.cause.sentence.includes(stall) && (
        <Prose className="callout CONDITIONALLY_PASSED" text={stall} />
      )}
      {eachOf(bugs, (bug) => (
        <Prose className={`callout ${bug.reproduced ? "CONDITIONALLY_PASSED" : ""}`} text={describeBug(bug)} />
      ))}
      {analysis && <RankedMessages {...analysis} place={place} open={suspect} labels={labels} />}
      {shown && <Comparison action={action} shown={shown} labels={labels} />}
      {Object.keys(parameters).length > 0 && (
        <Section title="Parameters">
          <FieldTable label="Parameters" fields={parameters} labels={labels} />
        </Section>
      )}
      {result !== undefined && (
        <Section title="Result">
          <FieldTable
            label="Result"
            fields={result && typeof result === "object" && !Array.isArray(result) ? result : { Value: result }}
          />
        </Section>
      )}
      {found && (
        <DecodedMessage
          key={found.message.id}
          message={found.message}
          title={`Message #${found.message.id}, ${found.message.direction} at ${formatClock(found.message.at)}`}
          tools={
            <Link to={{ ...toCase(found.order, "messages"), ...toItem(found.position) }}>Show among the messages</Link>
          }
        />
      )}
      {found?.message.raw && <RawBytes key={`raw ${found.message.id}`} raw={found.message.raw} />}
      {lookup && !found && messageId !== undefined && (
        <p className="lost">Message #{messageId} is not in this report</p>
      )}
    </>
  );
}
