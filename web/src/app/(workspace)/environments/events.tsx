import type { StoredServiceEvent } from "@tarpon/shared/contracts";
import { bodyOf } from "@/api/client.ts";
import { LogView } from "@/features/log-view.tsx";
import { Link } from "@/ui/link.tsx";
import type { Column } from "@/ui/table.tsx";
import { addresses } from "./addresses.ts";
import { environmentRoutes } from "./queries.ts";

const TYPE: Column<StoredServiceEvent> = {
  header: "Event",
  width: "w-28",
  cell: ({ type }) => <span className="font-mono text-xs">{type}</span>,
};

/** Of one service, or of all the environment's. */
export function Events({ environmentId: id, service }: { environmentId: string; service?: string }) {
  const owner: Column<StoredServiceEvent> = {
    header: "Service",
    width: "w-48",
    cell: ({ service: name }) => (
      <Link href={addresses.service(id, name, "events")} title={name} className="link">
        {name}
      </Link>
    ),
  };
  return (
    <LogView
      what="the events"
      queryKey={["events", id, service]}
      getPage={(query) => bodyOf(environmentRoutes.events.$get({ param: { id }, query: { ...query, service } }))}
      columns={service ? [TYPE] : [owner, TYPE]}
      empty={{ title: "No events yet", text: "Starts, logons, lost connections and stops are listed here." }}
    />
  );
}
