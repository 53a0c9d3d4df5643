import { useMemo } from "react";
import type { ServiceEvent } from "../../services/declaration.ts";
import type { RecordList } from "../record-list.ts";
import { printable } from "../wording.ts";
import { useViewer } from "./context.ts";
import { Facts } from "./controls.tsx";
import { formatClock, oneLine } from "./format.ts";
import { Icon } from "./icons.tsx";
import { RecordBrowser } from "./record-browser.tsx";
import { matcherOf, textOfEvent } from "./search.ts";
import { Prose } from "./values.tsx";

const LOOKS = { DEBUG: "NA", INFO: "NA", WARN: "CONDITIONALLY_PASSED", ERROR: "FAILED" } as const;

const eventRow = ({ level, service, message, type, at }: ServiceEvent) => (
  <div className="record-row">
    <Icon name={LOOKS[level]} label={level} />
    <span className="clip">
      <b>{oneLine(service)}</b> {oneLine(message || type)}
    </span>
    <span className="figure">{formatClock(at)}</span>
  </div>
);

const eventDetail = ({ level, service, message, type, at }: ServiceEvent) => (
  <>
    <div className="headline">
      <h3>{printable(service)}</h3>
    </div>
    <Facts
      facts={[
        ["Event", type],
        ["Level", level],
        ["At", formatClock(at)],
      ]}
    />
    {message && <Prose className={`callout ${LOOKS[level]}`} text={message} />}
  </>
);

export function EventsTab({ list }: { list: RecordList<"serviceEvents"> }) {
  const { q } = useViewer().route;
  const filter = useMemo(() => {
    const matches = matcherOf(q);
    return matches && { accepts: (event: ServiceEvent) => matches(textOfEvent(event)) };
  }, [q]);
  return (
    <RecordBrowser
      list={list}
      label="Service events"
      noun="service event"
      className="events"
      filter={filter}
      initial={0}
      row={eventRow}
      detail={eventDetail}
    />
  );
}
