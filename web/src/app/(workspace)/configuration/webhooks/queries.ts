import { infiniteQueryOptions, queryOptions } from "@tanstack/react-query";
import type { DeliveryState, WebhookDelivery } from "@tarpon/shared/contracts";
import { allPages, api, bodyOf } from "@/api/client.ts";
import { IDLE_MILLIS } from "@/api/queries.ts";
import { logOptions } from "../deliveries.tsx";

export const webhookApi = api.webhooks[":id"];

export const webhooksQuery = queryOptions({
  queryKey: ["webhooks"],
  queryFn: () => allPages((query) => bodyOf(api.webhooks.$get({ query }))),
  refetchInterval: IDLE_MILLIS,
});

export const deliveriesQuery = (id: string, state?: DeliveryState) =>
  infiniteQueryOptions({
    queryKey: ["deliveries", id, state],
    queryFn: ({ pageParam: cursor }) => bodyOf(webhookApi.deliveries.$get({ param: { id }, query: { state, cursor } })),
    ...logOptions<WebhookDelivery>(),
  });

export const deliveryQuery = (id: string, deliveryId: string) =>
  queryOptions({
    queryKey: ["delivery", id, deliveryId],
    queryFn: () => bodyOf(webhookApi.deliveries[":deliveryId"].$get({ param: { id, deliveryId } })),
    refetchInterval: ({ state }) => state.data?.state === "pending" && IDLE_MILLIS,
  });
