import type { ReactNode } from "react";
import type { MessageRecord } from "../model.ts";
import { caseName, printable } from "../wording.ts";
import { useViewer } from "./context.ts";
import { Facts, Link, Section } from "./controls.tsx";
import { FieldTable } from "./field-table.tsx";
import { formatClock } from "./format.ts";
import { RawBytes } from "./raw-bytes.tsx";
import { toCase } from "./route.ts";
import { own } from "./search.ts";
import { Prose } from "./values.tsx";

/** A message decoded, and then raw. */
export function MessageBody({ message, title, tools }: { message: MessageRecord; title: string; tools?: ReactNode }) {
  const labels = own(useViewer().report.labels, message.namespace);
  return (
    <>
      <Section title={title} tools={tools}>
        <FieldTable label="Message fields" fields={message.fields} labels={labels} />
      </Section>
      {message.raw && <RawBytes raw={message.raw} />}
    </>
  );
}

export function MessageDetail({ message, order }: { message: MessageRecord; order: number }) {
  const { report, route } = useViewer();
  const owner = report.cases.find((testCase) => testCase.order === order);
  const ownerLink = owner ? <Link to={toCase(order)}>{printable(caseName(owner))}</Link> : "none";
  return (
    <>
      <div className="headline">
        <h3>{printable(message.name)}</h3>
        <span className="place">#{message.id}</span>
      </div>
      <Facts
        facts={[
          [message.direction === "sent" ? "Sent by" : "Received by", message.service],
          ["At", formatClock(message.at)],
          ["From", message.from],
          ["To", message.to],
          ["Dictionary", message.namespace],
          ["Case", route.case ? undefined : ownerLink],
        ]}
      />
      {message.rejected !== undefined && <Prose className="callout FAILED" text={`Rejected: ${message.rejected}`} />}
      <MessageBody message={message} title="Fields" />
    </>
  );
}
