import { useInfiniteQuery, useMutation } from "@tanstack/react-query";
import { DELIVERIES_KEPT_DAYS, type Webhook, type WebhookDelivery } from "@tarpon/shared/contracts";
import { ArrowLeft, Inbox, Send } from "lucide-react";
import { bodyOf } from "@/api/client.ts";
import { MorePages, nextPageOf } from "@/features/more-pages.tsx";
import { paths } from "@/shell/paths.ts";
import { useQuickViewState } from "@/shell/quick-view-state.ts";
import { Badge } from "@/ui/badge.tsx";
import { Button, ButtonLink } from "@/ui/button.tsx";
import { Page, SidePanel } from "@/ui/page.tsx";
import { EmptyState, Loaded } from "@/ui/states.tsx";
import { type Column, LongTable } from "@/ui/table.tsx";
import { Time } from "@/ui/time.tsx";
import { DeliveryBadge, lastWordOf, StateFilter, useStateFilter } from "../deliveries.tsx";
import { DeliveryDetails } from "./delivery-details.tsx";
import { deliveriesQuery, webhookApi } from "./queries.ts";
import { WebhookMenu } from "./webhook-menu.tsx";

const COLUMNS: Column<WebhookDelivery>[] = [
  { header: "State", width: "w-32", cell: (delivery) => <DeliveryBadge delivery={delivery} /> },
  { header: "Event", cell: ({ summary }) => <span className="font-medium">{summary}</span> },
  {
    header: "Last answer",
    width: "w-[26%]",
    cell: (delivery) => <span className="text-muted">{lastWordOf(delivery)}</span>,
  },
  { header: "When", width: "w-34", cell: ({ createdAt }) => <Time at={createdAt} /> },
];

export function WebhookLog({ webhook }: { webhook: Webhook }) {
  const { id, name, enabled } = webhook;
  const view = useQuickViewState();
  const [state, selected] = [useStateFilter(), view.get("delivery")];
  const deliveries = useInfiniteQuery(deliveriesQuery(id, state));
  const test = useMutation({
    mutationFn: () => bodyOf(webhookApi.test.$post({ param: { id } })),
    onSuccess: (delivery) => view.replace({ delivery: delivery.id, state: undefined }),
  });
  return (
    <Page
      title={name}
      context={
        <>
          {!enabled && <Badge tone="idle">Off</Badge>}
          <StateFilter />
        </>
      }
      actions={
        <>
          <ButtonLink icon={ArrowLeft} href={paths.configuration("webhooks")}>
            All webhooks
          </ButtonLink>
          <Button icon={Send} busy={test.isPending} onClick={() => test.mutate()}>
            Send a test event
          </Button>
          <WebhookMenu webhook={webhook} onDeleted={() => view.replace({ id: undefined, delivery: undefined })} />
        </>
      }
      aside={
        selected && (
          <SidePanel title="Delivery" onClose={() => view.replace({ delivery: undefined })}>
            <DeliveryDetails id={id} deliveryId={selected} />
          </SidePanel>
        )
      }
    >
      <Loaded query={deliveries} what="the deliveries">
        {(rows) =>
          rows.length > 0 ? (
            <LongTable
              label="Deliveries"
              columns={COLUMNS}
              rows={rows}
              keyOf={(row) => row.id}
              selectedKey={selected}
              onSelect={(row) => view.replace({ delivery: row.id })}
              onEnd={nextPageOf(deliveries)}
              footer={<MorePages query={deliveries} what="deliveries" />}
            />
          ) : (
            <EmptyState icon={Inbox} title={state ? `No ${state} deliveries` : "No deliveries yet"}>
              Each event is kept here for {DELIVERIES_KEPT_DAYS} days, with what the receiver answered.
            </EmptyState>
          )
        }
      </Loaded>
    </Page>
  );
}
