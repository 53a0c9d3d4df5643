"use client";

import { useQuery } from "@tanstack/react-query";
import type { Webhook, WebhookEvent } from "@tarpon/shared/contracts";
import { Plus, Webhook as WebhookIcon } from "lucide-react";
import { useState } from "react";
import { paths, withQuery } from "@/shell/paths.ts";
import { useViewState } from "@/shell/view-state.ts";
import { Badge } from "@/ui/badge.tsx";
import { Button } from "@/ui/button.tsx";
import { Link } from "@/ui/link.tsx";
import { Page } from "@/ui/page.tsx";
import { EmptyState, Loaded } from "@/ui/states.tsx";
import { type Column, ROW_LINK, RowActions, Table } from "@/ui/table.tsx";
import { Time } from "@/ui/time.tsx";
import { DeliveryBadge } from "../deliveries.tsx";
import { SecretDialog, WebhookDialog } from "./dialogs.tsx";
import { WebhookLog } from "./log.tsx";
import { webhooksQuery } from "./queries.ts";
import { WebhookMenu } from "./webhook-menu.tsx";

const SUBJECTS: Record<WebhookEvent, string> = {
  "big_button.finished": "Big Buttons",
  "run.finished": "Runs",
  "schedule.failed": "Schedules",
};

function LastDelivery({ webhook: { enabled, lastDelivery } }: { webhook: Webhook }) {
  if (!enabled) return <Badge tone="idle">Off</Badge>;
  if (!lastDelivery) return <span className="text-muted">None yet</span>;
  return (
    <span className="flex items-center gap-2">
      <DeliveryBadge delivery={lastDelivery} />
      <Time at={lastDelivery.createdAt} />
    </span>
  );
}

const COLUMNS: Column<Webhook>[] = [
  {
    header: "Name",
    width: "w-[20%]",
    cell: ({ id, name }) => (
      <Link title={name} className={ROW_LINK} href={withQuery(paths.configuration("webhooks"), { id })}>
        {name}
      </Link>
    ),
  },
  { header: "URL", cell: ({ url }) => <code className="text-xs">{url}</code> },
  { header: "Events", width: "w-56", cell: ({ events }) => events.map((event) => SUBJECTS[event]).join(", ") },
  { header: "Last delivery", width: "w-56", cell: (webhook) => <LastDelivery webhook={webhook} /> },
  {
    header: "Actions",
    hideHeader: true,
    width: "w-16",
    cell: (webhook) => (
      <RowActions>
        <WebhookMenu webhook={webhook} />
      </RowActions>
    ),
  },
];

export default function WebhooksPage() {
  const webhooks = useQuery(webhooksQuery);
  const shownId = useViewState().get("id");
  const [isAdding, setAdding] = useState(false);
  const [secret, setSecret] = useState<string>();
  const shown = webhooks.data?.find(({ id }) => id === shownId);
  if (shown) return <WebhookLog key={shown.id} webhook={shown} />;
  return (
    <Page
      title="Webhooks"
      actions={
        <Button variant="primary" icon={Plus} onClick={() => setAdding(true)}>
          New webhook
        </Button>
      }
    >
      <Loaded query={webhooks} what="the webhooks">
        {(rows) =>
          rows.length > 0 ? (
            <Table label="Webhooks" columns={COLUMNS} rows={rows} keyOf={({ id }) => id} />
          ) : (
            <EmptyState icon={WebhookIcon} title="No webhooks yet">
              A webhook tells another system, by a signed request, that a run or a Big Button has ended.
            </EmptyState>
          )
        }
      </Loaded>
      {isAdding && <WebhookDialog onSecret={setSecret} onClose={() => setAdding(false)} />}
      {secret && !isAdding && <SecretDialog secret={secret} onClose={() => setSecret(undefined)} />}
    </Page>
  );
}
