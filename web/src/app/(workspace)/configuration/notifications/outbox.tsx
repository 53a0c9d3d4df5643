import { useInfiniteQuery } from "@tanstack/react-query";
import { DELIVERIES_KEPT_DAYS, type Delivery, type SentMail } from "@tarpon/shared/contracts";
import { Inbox } from "lucide-react";
import { MorePages, nextPageOf } from "@/features/more-pages.tsx";
import { useViewState } from "@/shell/view-state.ts";
import { Badge } from "@/ui/badge.tsx";
import { Link } from "@/ui/link.tsx";
import { EmptyState, Loaded } from "@/ui/states.tsx";
import { type Column, LongTable, ROW_LINK } from "@/ui/table.tsx";
import { Time } from "@/ui/time.tsx";
import { DeliveryBadge, useStateFilter } from "../deliveries.tsx";
import { mailsQuery, useStaysInOutbox } from "./queries.ts";

export function CopyBadge({ copy }: { copy: Delivery }) {
  const staysHere = useStaysInOutbox();
  if (staysHere && copy.state === "delivered") return <Badge tone="idle">Kept here</Badge>;
  return <DeliveryBadge delivery={copy} delivered="Sent" />;
}

/** The state of the copy that has fared worst. */
function MailBadge({ mail: { deliveries } }: { mail: SentMail }) {
  const inState = (state: Delivery["state"]) => deliveries.filter((copy) => copy.state === state);
  const worst = [inState("failed"), inState("pending"), deliveries].find(({ length }) => length > 0) ?? [];
  return (
    <>
      {worst[0] && <CopyBadge copy={worst[0]} />}
      {worst.length < deliveries.length && (
        <span className="ml-2 text-muted">
          {worst.length} of {deliveries.length}
        </span>
      )}
    </>
  );
}

export function Outbox() {
  const view = useViewState();
  const state = useStateFilter();
  const mails = useInfiniteQuery(mailsQuery(state));
  const columns: Column<SentMail>[] = [
    {
      header: "Subject",
      cell: ({ id, subject }) => (
        <Link title={subject} className={ROW_LINK} href={view.hrefWith({ mail: id })}>
          {subject}
        </Link>
      ),
    },
    {
      header: "To",
      width: "w-[26%]",
      cell: ({ deliveries }) => deliveries.map(({ recipient }) => recipient).join(", "),
    },
    { header: "State", width: "w-44", cell: (mail) => <MailBadge mail={mail} /> },
    { header: "Written", width: "w-36", cell: ({ createdAt }) => <Time at={createdAt} /> },
  ];
  return (
    <Loaded query={mails} what="the outbox">
      {(rows) =>
        rows.length > 0 ? (
          <LongTable
            label="Outbox"
            columns={columns}
            rows={rows}
            keyOf={({ id }) => id}
            onEnd={nextPageOf(mails)}
            footer={<MorePages query={mails} what="mails" />}
          />
        ) : (
          <EmptyState icon={Inbox} title={state ? `No ${state} mail` : "No mail yet"}>
            Each notification is kept here for {DELIVERIES_KEPT_DAYS} days, with what became of it.
          </EmptyState>
        )
      }
    </Loaded>
  );
}
