import { type ReactNode, useCallback, useState } from "react";
import { messageOf } from "../../problems/index.ts";
import { RecordList } from "../record-list.ts";
import { printable } from "../wording.ts";
import { type ActionPlace, useViewer, type ViewerMark } from "./context.ts";
import { Link } from "./controls.tsx";
import { useLoaded } from "./hooks.ts";
import { Icon } from "./icons.tsx";
import { navigate, type Route, toCase, toItem } from "./route.ts";

export const useMark = ({ caseOrder, actionIndex }: ActionPlace): ViewerMark | undefined =>
  useViewer().marking?.marks.find((mark) => mark.caseOrder === caseOrder && mark.actionIndex === actionIndex);

interface MarkButtonProps {
  place: ActionPlace;
  messageId: number;
  onMarked?(): void;
}

export function MarkButton({ place, messageId, onMarked }: MarkButtonProps) {
  const setMark = useViewer().marking?.setMark;
  const isMarked = useMark(place)?.messageId === messageId;
  const [isBusy, setBusy] = useState(false);
  const [refusal, setRefusal] = useState<string>();
  if (!setMark) return null;

  async function toggle() {
    if (isBusy) return;
    setBusy(true);
    setRefusal(undefined);
    try {
      await setMark?.(place, isMarked ? undefined : messageId);
      if (!isMarked) onMarked?.();
    } catch (error) {
      setRefusal(messageOf(error));
    }
    setBusy(false);
  }

  return (
    <>
      <button type="button" className="plain" aria-disabled={isBusy} onClick={toggle}>
        <Icon name="mark" />
        {isMarked ? "Remove the mark" : "Mark as the explanation"}
      </button>
      {refusal && (
        <p role="alert" className="refusal FAILED">
          The mark was not changed. {printable(refusal)}
        </p>
      )}
    </>
  );
}

/** Leads to the case's messages, to choose one that was not ranked. */
export function MarkAnother({ place, children }: { place: ActionPlace; children: ReactNode }) {
  const { report, marking } = useViewer();
  if (!marking?.setMark || !report.partsOf(place.caseOrder).some(({ messages }) => messages > 0)) return null;
  const to = { ...toCase(place.caseOrder, "messages"), explains: String(place.actionIndex + 1) };
  return <Link to={to}>{children}</Link>;
}

/** The failed action for which a message is being chosen, if the route names one that can be marked. */
export function useExplained(): { place: ActionPlace; row: number; back: Route } | undefined {
  const { report, route, marking } = useViewer();
  const [caseOrder, actionIndex] = [Number(route.case), Number(route.explains) - 1];
  const action = useLoaded(
    useCallback(
      () => new RecordList(report, report.partsOf(caseOrder), "actions").at(actionIndex),
      [report, caseOrder, actionIndex],
    ),
  )?.value;
  if (!action?.diagnosis || !marking?.setMark) return undefined;
  return { place: { caseOrder, actionIndex }, row: action.row, back: { ...toCase(caseOrder), ...toItem(actionIndex) } };
}

/** Above a message that may be chosen. */
export function MarkThis({ explained, messageId }: { explained: ReturnType<typeof useExplained>; messageId: number }) {
  if (!explained) return null;
  const { place, row, back } = explained;
  return (
    <div className="callout choosing">
      <span>
        Choose the message that explains why row {row} failed. <Link to={back}>Back to the row</Link>
      </span>
      <MarkButton place={place} messageId={messageId} onMarked={() => navigate(back)} />
    </div>
  );
}
