import { useCallback } from "react";
import { causeLabel, type Diagnosis } from "../../analysis/diagnosis.ts";
import { reasonBeside } from "../../analysis/reason-cause.ts";
import { scoreOf } from "../difference.ts";
import type { FieldLabels } from "../labels.ts";
import type { ActionRecord } from "../model.ts";
import { findMessage } from "../record-list.ts";
import { plural, printable } from "../wording.ts";
import { ComparisonTable, FieldChoice } from "./comparison-table.tsx";
import { type ActionPlace, useViewer } from "./context.ts";
import { Section } from "./controls.tsx";
import { oneLine } from "./format.ts";
import { useLoaded } from "./hooks.ts";
import { Icon } from "./icons.tsx";
import { KnownBugOffer } from "./known-bug-offer.tsx";
import { MarkAnother, MarkButton, useMark } from "./marking.tsx";
import { navigate } from "./route.ts";
import type { Explanation, Suspect } from "./suspects.ts";
import { Prose } from "./values.tsx";

interface DiagnosisProps {
  action: ActionRecord;
  diagnosis: Diagnosis;
  explanation: Explanation;
  place: ActionPlace;
}

export function LeadingCause({ action, diagnosis, explanation, place }: DiagnosisProps) {
  const { cause, source } = explanation;
  const mark = useMark(place);
  const title = {
    run: "Likely cause",
    model: "Likely cause, by today's ranking",
    mark: mark?.by ? `Marked by ${oneLine(mark.by)}` : "Marked",
  }[source];
  const sentence = cause?.sentence ?? `Message #${mark?.messageId} explains this failure.`;
  const reason = reasonBeside(action.reason ?? "", cause?.messageId, action.verifications?.[0]?.messageId);
  return (
    <section className="callout cause FAILED" aria-label="Cause">
      <p className="cause-title">
        {title}
        {cause && cause.kind !== "other" && <b> · {causeLabel(cause.kind)}</b>}
      </p>
      <Prose className="cause-sentence" text={sentence} />
      {sentence !== diagnosis.cause.sentence && (
        <Prose className="aside" text={`The run's own diagnosis: ${diagnosis.cause.sentence}`} />
      )}
      {reason && reason !== sentence && <Prose className="aside" text={reason} />}
    </section>
  );
}

/** A message that was not ranked must be looked up for its name. */
function SuspectName({ suspect: { messageId, candidate }, order }: { suspect: Suspect; order: number }) {
  const { report } = useViewer();
  const named = useLoaded(
    useCallback(
      async () => candidate ?? (await findMessage(report, order, messageId))?.message,
      [report, order, messageId, candidate],
    ),
  )?.value;
  return (
    <span className="clip">
      <b>
        #{messageId} {oneLine(named?.name ?? "")}
      </b>{" "}
      {named && <span className="quiet">on {oneLine(named.service)}</span>}
    </span>
  );
}

interface SuspectProps extends DiagnosisProps {
  suspect: Suspect;
  labels: FieldLabels;
}

function SuspectDetail({ action, explanation, place, suspect, labels }: SuspectProps) {
  const { messageId, candidate, fields, isMarked } = suspect;
  const sentence = candidate?.cause.sentence;
  // Only a message that came where and when the row looked can be made to match by a known bug.
  const wasInReach = action.verifications?.some((each) => each.messageId === messageId);
  const mayBeBug = candidate?.cause.kind === "differs" || (isMarked && wasInReach);
  return (
    <div className="suspect-detail">
      {sentence && sentence !== explanation.cause?.sentence && <Prose text={sentence} />}
      <div className="section-title">
        {fields ? <FieldChoice fields={fields} /> : <span className="quiet">It was not compared with the row.</span>}
        <MarkButton place={place} messageId={messageId} />
      </div>
      {fields && <ComparisonTable fields={fields} labels={labels} row={action.row} />}
      {fields && mayBeBug && <KnownBugOffer fields={fields} />}
    </div>
  );
}

function SuspectHeading({ suspect, isOpen, order }: { suspect: Suspect; isOpen: boolean; order: number }) {
  const { messageId, candidate, fields, isMarked } = suspect;
  const kind = candidate?.cause.kind;
  const isRelated = kind !== undefined && kind !== "unrelated";
  return (
    <button
      type="button"
      className="suspect-heading"
      aria-expanded={isOpen}
      title={candidate && printable(candidate.cause.sentence)}
      onClick={() => navigate({ message: isOpen ? "none" : String(messageId) }, "replace")}
    >
      <Icon name={isOpen ? "open" : "shut"} />
      <SuspectName suspect={suspect} order={order} /> {isMarked && <span className="why marked">Marked</span>}{" "}
      {(isRelated || !isMarked) && (
        <span className={`why ${isRelated ? "FAILED" : ""}`}>{kind ? causeLabel(kind) : "Similar"}</span>
      )}{" "}
      {fields && <span className="figure">{scoreOf({ fields })}</span>}
    </button>
  );
}

export function RankedMessages({ open, ...props }: DiagnosisProps & { open?: Suspect; labels: FieldLabels }) {
  const { action, diagnosis, explanation, place } = props;
  const { verifications = [], moreSimilar } = action;
  const { suspects, isReordered } = explanation;
  if (suspects.length === 0) return <MarkAnother place={place}>Mark a message that explains it</MarkAnother>;
  const title = (
    <>
      Messages that may have been meant{" "}
      <span className="quiet">{isReordered ? "by today's ranking" : "likeliest first"}</span>
    </>
  );
  return (
    <Section title={title} tools={<MarkAnother place={place}>Mark another message</MarkAnother>}>
      <ol className="suspects" aria-label="Ranked messages">
        {suspects.map((suspect) => (
          <li key={suspect.messageId}>
            <SuspectHeading suspect={suspect} isOpen={suspect === open} order={place.caseOrder} />
            {suspect === open && <SuspectDetail {...props} suspect={suspect} />}
          </li>
        ))}
      </ol>
      {moreSimilar ? (
        <p className="quiet">In all, {plural(verifications.length + moreSimilar, "similar message")} came.</p>
      ) : null}
      {diagnosis.isPartial && <p className="quiet">There were more messages than the analysis looks at.</p>}
    </Section>
  );
}
