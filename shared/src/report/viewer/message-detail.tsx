import type { ReactNode } from "react";
import { labelsOf } from "../labels.ts";
import type { MessageRecord } from "../model.ts";
import { peerOf } from "../parts.ts";
import { caseName, printable } from "../wording.ts";
import { useViewer } from "./context.ts";
import { Facts, Link, Section } from "./controls.tsx";
import { FieldTable } from "./field-table.tsx";
import { formatClock } from "./format.ts";
import { RawBytes } from "./raw-bytes.tsx";
import { toCase } from "./route.ts";
import { Prose } from "./values.tsx";

export function DecodedMessage({
  message,
  title,
  tools,
}: {
  message: MessageRecord;
  title: string;
  tools?: ReactNode;
}) {
  const labels = labelsOf(useViewer().report.labels, message.namespace);
  return (
    <Section title={title} tools={tools}>
      <FieldTable label="Message fields" fields={message.fields} labels={labels} />
    </Section>
  );
}

export function MessageDetail({ message, order }: { message: MessageRecord; order: number }) {
  const { report, route } = useViewer();
  const owner = report.cases.find((testCase) => testCase.order === order);
  const isSent = message.direction === "sent";
  const ownerLink = owner ? <Link to={toCase(order)}>{printable(caseName(owner))}</Link> : "none";
  return (
    <>
      <div className="headline">
        <h3>{printable(message.name)}</h3>
        <span className="place">#{message.id}</span>
      </div>
      <Facts
        facts={[
          [isSent ? "Sent by" : "Received by", message.service],
          [isSent ? "To" : "From", peerOf(message)],
          ["At", formatClock(message.at)],
          ["Dictionary", message.namespace],
          ["Case", route.case ? undefined : ownerLink],
        ]}
      />
      {message.rejected !== undefined && <Prose className="callout FAILED" text={`Rejected: ${message.rejected}`} />}
      {message.raw && <RawBytes raw={message.raw} />}
      <DecodedMessage message={message} title="Fields" />
    </>
  );
}
