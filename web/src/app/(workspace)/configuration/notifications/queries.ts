import { infiniteQueryOptions, queryOptions, useQuery } from "@tanstack/react-query";
import type { DeliveryState, SentMail } from "@tarpon/shared/contracts";
import { api, bodyOf } from "@/api/client.ts";
import { IDLE_MILLIS } from "@/api/queries.ts";
import { logOptions } from "../deliveries.tsx";

export const mailSettingsQuery = queryOptions({
  queryKey: ["mail-settings"],
  queryFn: () => bodyOf(api.notifications.settings.$get()),
});

/** True once it is known that no mail server is set up. */
export const useStaysInOutbox = () =>
  useQuery({ queryKey: ["mail-transport"], queryFn: () => bodyOf(api.notifications.transport.$get()) }).data
    ?.reachesRecipients === false;

export const mailsQuery = (state?: DeliveryState) =>
  infiniteQueryOptions({
    queryKey: ["mails", state],
    queryFn: ({ pageParam: cursor }) => bodyOf(api.notifications.mails.$get({ query: { state, cursor } })),
    ...logOptions<SentMail>(),
  });

export const mailQuery = (id: string) =>
  queryOptions({
    queryKey: ["mail", id],
    queryFn: () => bodyOf(api.notifications.mails[":id"].$get({ param: { id } })),
    refetchInterval: ({ state }) =>
      state.data?.deliveries.some((copy) => copy.state === "pending") === true && IDLE_MILLIS,
  });
