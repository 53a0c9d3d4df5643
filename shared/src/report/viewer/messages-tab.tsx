import { useCallback, useMemo } from "react";
import type { EnumLabels, MessageRecord } from "../model.ts";
import type { RecordFilter, RecordList } from "../record-list.ts";
import { printable } from "../wording.ts";
import { useViewer } from "./context.ts";
import { Switch } from "./controls.tsx";
import { formatClock, oneLine } from "./format.ts";
import { useLoaded } from "./hooks.ts";
import { Icon } from "./icons.tsx";
import { MarkThis, useExplained } from "./marking.tsx";
import { MessageDetail } from "./message-detail.tsx";
import { RecordBrowser } from "./record-browser.tsx";
import { navigate, type Route } from "./route.ts";
import { matcherOf, textOfMessage } from "./search.ts";
import { SequenceHeading, SequenceRow } from "./sequence.tsx";
import { Topology } from "./topology.ts";

const KINDS = new Map<string | undefined, RecordFilter<MessageRecord> & { caption: string }>([
  ["application", { caption: "Application", accepts: ({ admin }) => !admin }],
  ["admin", { caption: "Admin", accepts: ({ admin }) => admin }],
  [
    "rejected",
    {
      caption: "Rejected",
      mayHold: (info) => info.rejectedMessages > 0,
      accepts: ({ rejected }) => rejected !== undefined,
    },
  ],
]);

function filterOf(
  { q, only, service }: Route,
  labels: EnumLabels,
  withoutCopiesOf?: Topology,
): RecordFilter<MessageRecord> | undefined {
  const matches = matcherOf(q);
  const kind = KINDS.get(only);
  if (!matches && !kind && !service && !withoutCopiesOf) return undefined;
  return {
    mayHold: kind?.mayHold,
    accepts: (message) =>
      !withoutCopiesOf?.isCopy(message) &&
      (!service || message.service === service) &&
      (!kind || kind.accepts(message)) &&
      (!matches || matches(textOfMessage(message, labels))),
  };
}

function Select({ label, name, options }: { label: string; name: keyof Route; options: (string | undefined)[][] }) {
  const value = useViewer().route[name] ?? "";
  return (
    <select
      aria-label={label}
      value={value}
      onChange={(event) => navigate({ [name]: event.currentTarget.value }, "replace")}
    >
      {options.map(([option, caption = ""]) => (
        <option key={option} value={option}>
          {printable(caption)}
        </option>
      ))}
    </select>
  );
}

const messageRow = ({ at, direction, name, service, admin, rejected }: MessageRecord) => (
  <div className={`record-row ${rejected === undefined ? "" : "FAILED"}`}>
    {rejected === undefined ? <Icon name={direction} label={direction} /> : <Icon name="FAILED" label="rejected" />}
    <span className="clip">
      {admin ? oneLine(name) : <b>{oneLine(name)}</b>} <span className="quiet">{oneLine(service)}</span>
    </span>
    <span className="figure">{formatClock(at)}</span>
  </div>
);

/** With a topology, the messages are drawn as a sequence diagram. */
export function MessagesTab({ list, topology }: { list: RecordList<"messages">; topology?: Topology }) {
  const { report, route } = useViewer();
  const { q, only, service, ends } = route;
  const hasCopies = topology?.hasBothEnds && !service;
  const withoutCopiesOf = hasCopies && ends !== "both" ? topology : undefined;
  const filter = useMemo(
    () => filterOf({ q, only, service }, report.labels, withoutCopiesOf),
    [q, only, service, report, withoutCopiesOf],
  );
  const explained = useExplained();
  const services = report.summary.services.map(({ name }) => [name, name]);
  const kinds = [...KINDS].map(([value, { caption }]) => [value, caption]);
  const diagram = topology && {
    label: "Sequence",
    className: "sequence",
    rowHeight: 34,
    heading: <SequenceHeading lanes={topology.lanes} />,
    row: (message: MessageRecord, position: number, above: number) => (
      <SequenceRow {...{ list, topology, message, position, above }} />
    ),
  };
  return (
    <RecordBrowser
      list={list}
      label="Messages"
      noun="message"
      filter={filter}
      initial={0}
      tools={
        <>
          {services.length > 1 && (
            <Select label="Service" name="service" options={[["", "All services"], ...services]} />
          )}
          <Select label="Kind of message" name="only" options={[["", "All kinds"], ...kinds]} />
        </>
      }
      footer={hasCopies && <Switch name="ends" value="both" label="Both ends of each message" />}
      row={messageRow}
      detail={(message, position) => (
        <>
          <MarkThis explained={explained} messageId={message.id} />
          <MessageDetail message={message} order={list.orderAt(position)} />
        </>
      )}
      {...diagram}
    />
  );
}

export function SequenceTab({ list }: { list: RecordList<"messages"> }) {
  const { report } = useViewer();
  const topology = useLoaded(useCallback(() => Topology.of(report, list.parts), [report, list]));
  return topology && <MessagesTab list={list} topology={topology.value} />;
}
