import { useMemo } from "react";
import type { EnumLabels, MessageRecord } from "../model.ts";
import type { RecordFilter, RecordList } from "../record-list.ts";
import { printable } from "../wording.ts";
import { useViewer } from "./context.ts";
import { formatClock, oneLine } from "./format.ts";
import { Icon } from "./icons.tsx";
import { MessageDetail } from "./message-detail.tsx";
import { RecordBrowser } from "./record-browser.tsx";
import { navigate, type Route } from "./route.ts";
import { matcherOf, textOfMessage } from "./search.ts";
import { lanesOf, SequenceHeading, SequenceRow } from "./sequence.tsx";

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

function filterOf({ q, only, service }: Route, labels: EnumLabels): RecordFilter<MessageRecord> | undefined {
  const matches = matcherOf(q);
  const kind = KINDS.get(only);
  if (!matches && !kind && !service) return undefined;
  return {
    mayHold: kind?.mayHold,
    accepts: (message) =>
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

export function MessagesTab({ list, asDiagram = false }: { list: RecordList<"messages">; asDiagram?: boolean }) {
  const { report, route } = useViewer();
  const { q, only, service } = route;
  const filter = useMemo(() => filterOf({ q, only, service }, report.labels), [q, only, service, report]);
  const lanes = useMemo(() => lanesOf(list.parts), [list]);
  const services = report.summary.services.map(({ name }) => [name, name]);
  const kinds = [...KINDS].map(([value, { caption }]) => [value, caption]);
  const diagram = asDiagram && {
    label: "Sequence",
    className: "sequence",
    rowHeight: 34,
    heading: <SequenceHeading lanes={lanes} />,
    row: (message: MessageRecord, position: number) => <SequenceRow {...{ list, lanes, message, position }} />,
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
      row={messageRow}
      detail={(message, position) => <MessageDetail message={message} order={list.orderAt(position)} />}
      {...diagram}
    />
  );
}
