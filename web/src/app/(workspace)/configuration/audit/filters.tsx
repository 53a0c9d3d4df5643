import { useQuery } from "@tanstack/react-query";
import { AUDIT_PRIORITIES, type AuditEvent } from "@tarpon/shared/contracts";
import { apiKeysQuery } from "@/api/queries.ts";
import { isDay, ViewDay } from "@/features/view-day.tsx";
import { useViewState } from "@/shell/view-state.ts";
import { Select } from "@/ui/fields.tsx";
import { membersQuery } from "../queries.ts";

const PRIORITIES = [
  { value: "", label: "Any priority" },
  { value: "WARN", label: "Warnings and errors" },
  { value: "ERROR", label: "Errors" },
];

/** Midnight in UTC, `later` days on. */
function startOf(day = "", later = 0): string | undefined {
  const start = new Date(`${day}T00:00Z`);
  if (!isDay(day) || Number.isNaN(start.getTime())) return undefined;
  start.setUTCDate(start.getUTCDate() + later);
  return start.toISOString();
}

/** Both days are included. */
export function useAuditFilter() {
  const view = useViewState();
  return {
    priority: AUDIT_PRIORITIES.find((each) => each === view.get("priority")),
    actorId: view.get("actor"),
    from: startOf(view.get("from")),
    to: startOf(view.get("to"), 1),
  };
}

export function AuditFilters({ events }: { events: readonly AuditEvent[] }) {
  const view = useViewState();
  const { priority, actorId = "" } = useAuditFilter();
  const actors = [
    { value: "", label: "Anyone" },
    ...(useQuery(membersQuery).data ?? []).map(({ id, email }) => ({ value: id, label: email })),
    ...(useQuery(apiKeysQuery).data ?? []).map(({ id, name }) => ({ value: id, label: `${name} (API key)` })),
  ];
  if (actors.every(({ value }) => value !== actorId)) {
    actors.push({ value: actorId, label: events[0]?.actor.name ?? "A former member or key" });
  }
  return (
    <div className="flex flex-wrap gap-2">
      <Select
        aria-label="Priority"
        options={PRIORITIES}
        value={priority ?? ""}
        onChange={({ target }) => view.push({ priority: target.value })}
      />
      <Select
        aria-label="Who"
        className="w-48"
        options={actors}
        value={actorId}
        onChange={({ target }) => view.push({ actor: target.value })}
      />
      <ViewDay name="from" label="From" />
      <ViewDay name="to" label="Until" />
    </div>
  );
}
