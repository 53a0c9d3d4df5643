import { useMutation, useQuery, useQueryClient } from "@tanstack/react-query";
import { LOG_LEVELS, type LogLevel, type Service } from "@tarpon/shared/contracts";
import { useId } from "react";
import { bodyOf } from "@/api/client.ts";
import { servicesQuery } from "@/api/queries.ts";
import { LogView } from "@/features/log-view.tsx";
import { useMay } from "@/shell/role.ts";
import { Select } from "@/ui/fields.tsx";
import { defaultLogLevelQuery, serviceKey, serviceParam, serviceRoutes } from "../queries.ts";

export function ServiceLog({ environmentId: id, service }: { environmentId: string; service: Service }) {
  const param = serviceParam(id, service.name);
  const usual = useQuery(defaultLogLevelQuery).data;
  const client = useQueryClient();
  const selectId = useId();
  const change = useMutation({
    mutationFn: (logLevel: LogLevel | null) => serviceRoutes.$patch({ param, json: { logLevel } }),
    onSuccess: () => client.invalidateQueries(servicesQuery(id)),
    // The arrow keys choose each level on the way, and the last one must win.
    scope: { id: "log-level" },
  });

  return (
    <LogView
      what="the log"
      queryKey={[...serviceKey(id, service.name), "log"]}
      getPage={(query) => bodyOf(serviceRoutes.log.$get({ param, query }))}
      empty={{ title: "Nothing is logged yet", text: "At the level DEBUG, the log also records every message." }}
    >
      <label htmlFor={selectId} className="text-muted">
        Record from
      </label>
      <Select
        id={selectId}
        className="w-44"
        disabled={!useMay("tester")}
        value={(change.isPending ? change.variables : service.logLevel) ?? ""}
        options={[
          { value: "", label: usual ? `${usual} (workspace's)` : "The workspace's level" },
          ...LOG_LEVELS.map((level) => ({ value: level, label: level })),
        ]}
        onChange={({ currentTarget }) => change.mutate(LOG_LEVELS.find((each) => each === currentTarget.value) ?? null)}
      />
    </LogView>
  );
}
