import { useMutation, useMutationState, useQueryClient } from "@tanstack/react-query";
import type { CommandFailure, ServiceCommand } from "@tarpon/shared/contracts";
import { api, bodyOf } from "@/api/client.ts";
import { servicesQuery } from "@/api/queries.ts";
import { environmentRoutes } from "../queries.ts";

const POLL_MILLIS = 300;
const FAILURES_NAMED = 3;

/** A browser has six connections to a server, so no request is left waiting on one. */
export const AT_ONCE = { wait: 0 };

export interface Order {
  action: "start" | "stop" | "restart";
  services: string[];
}

function describeFailures(failures: readonly CommandFailure[]): string {
  const named = failures.slice(0, FAILURES_NAMED).map(({ service, message }) => `${service}: ${message}`);
  const others = failures.length - named.length;
  return [...named, ...(others > 0 ? [`${others} more failed too.`] : [])].join(" ");
}

/** Waits for the runner to carry it out, and rejects with the causes if it fails. */
export async function finishedCommand(given: ServiceCommand): Promise<ServiceCommand> {
  let command = given;
  while (command.state === "PENDING") {
    await new Promise((wake) => setTimeout(wake, POLL_MILLIS));
    command = await bodyOf(api["service-commands"][":id"].$get({ param: { id: command.id }, query: AT_ONCE }));
  }
  if (command.state === "FAILED") throw new Error(describeFailures(command.failures));
  return command;
}

const ordersKey = (environmentId: string) => ["service-orders", environmentId];

export function useGiveOrder(id: string): (order: Order) => void {
  const client = useQueryClient();
  return useMutation({
    mutationKey: ordersKey(id),
    async mutationFn({ action, services }: Order) {
      for (const step of action === "restart" ? (["stop", "start"] as const) : [action]) {
        const request = { param: { id }, query: AT_ONCE, json: { services } };
        await finishedCommand(await bodyOf(environmentRoutes[step].$post(request)));
      }
    },
    // The order counts as pending until the statuses that it led to are on the screen.
    onSettled: () => client.invalidateQueries(servicesQuery(id)),
  }).mutate;
}

/** For each service, the latest order of this page that the runner has not finished. */
export function usePendingOrders(environmentId: string): Map<string, Order["action"]> {
  const orders = useMutationState({
    filters: { mutationKey: ordersKey(environmentId), status: "pending" },
    select: ({ state }) => state.variables as Order,
  });
  return new Map(orders.flatMap(({ action, services }) => services.map((name) => [name, action] as const)));
}
