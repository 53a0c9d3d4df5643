import { useMutation, useQuery } from "@tanstack/react-query";
import type { DeliveryAttempt } from "@tarpon/shared/contracts";
import { RotateCw } from "lucide-react";
import { bodyOf } from "@/api/client.ts";
import { Button } from "@/ui/button.tsx";
import { Copyable } from "@/ui/copyable.tsx";
import { PanelSection } from "@/ui/page.tsx";
import { Loaded } from "@/ui/states.tsx";
import { Time } from "@/ui/time.tsx";
import { toast } from "@/ui/toasts.tsx";
import { TONES } from "@/ui/tones.ts";
import { DeliveryBadge, lastWordOf, NextAttempt } from "../deliveries.tsx";
import { Facts } from "../parts.tsx";
import { deliveryQuery, webhookApi } from "./queries.ts";

function Attempt({ attempt: { at, delivered, detail, millis } }: { attempt: DeliveryAttempt }) {
  const { icon: Icon, text } = TONES[delivered ? "good" : "bad"];
  return (
    <li className="flex gap-2 px-3 py-1.5">
      <Icon
        role="img"
        aria-label={delivered ? "Delivered" : "Failed"}
        className={`mt-0.75 size-3.5 shrink-0 ${text}`}
      />
      <div className="wrap-anywhere min-w-0">
        {detail}
        <p className="text-muted text-xs">
          <Time at={at} />, took {millis} ms
        </p>
      </div>
    </li>
  );
}

export function DeliveryDetails({ id, deliveryId }: { id: string; deliveryId: string }) {
  const query = useQuery(deliveryQuery(id, deliveryId));
  const redeliver = useMutation({
    mutationFn: () => bodyOf(webhookApi.deliveries[":deliveryId"].redeliver.$post({ param: { id, deliveryId } })),
    onSuccess: (tried) => (tried.state === "delivered" ? toast.done("Delivered.") : toast.failed(lastWordOf(tried))),
  });
  return (
    <Loaded query={query} what="the delivery">
      {(delivery) => (
        <>
          <div className="flex items-center gap-2">
            <DeliveryBadge delivery={delivery} />
            <Button className="ml-auto" icon={RotateCw} busy={redeliver.isPending} onClick={() => redeliver.mutate()}>
              Redeliver
            </Button>
          </div>
          {delivery.nextAttemptAt && delivery.attempts.length > 0 && (
            <p className="-mt-2 text-muted">
              Next attempt <NextAttempt at={delivery.nextAttemptAt} />.
            </p>
          )}
          <Facts
            facts={[
              ["Event", delivery.summary],
              ["Type", delivery.type],
              ["webhook-id", delivery.eventId],
            ]}
          />
          {delivery.attempts.length > 0 && (
            <PanelSection title="Attempts, newest first">
              {delivery.attempts.toReversed().map((attempt) => (
                <Attempt key={attempt.at} attempt={attempt} />
              ))}
            </PanelSection>
          )}
          <div>
            <h3 className="mb-1.5 font-medium text-muted text-xs">Body</h3>
            <Copyable what="body" text={JSON.stringify(JSON.parse(delivery.body), null, 2)} />
          </div>
        </>
      )}
    </Loaded>
  );
}
