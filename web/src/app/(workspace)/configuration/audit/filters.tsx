import { useQuery } from "@tanstack/react-query";
import { AUDIT_PRIORITIES, type AuditEvent } from "@tarpon/shared/contracts";
import clsx from "clsx";
import { useEffect, useRef } from "react";
import { apiKeysQuery } from "@/api/queries.ts";
import { useViewState } from "@/shell/view-state.ts";
import { CONTROL, Select } from "@/ui/fields.tsx";
import { membersQuery } from "../queries.ts";

const PRIORITIES = [
  { value: "", label: "Any priority" },
  { value: "WARN", label: "Warnings and errors" },
  { value: "ERROR", label: "Errors" },
];

/** A year is typed a digit at a time, and 0002 is not yet one. */
const isDay = (text: string) => /^[12]\d{3}-\d\d-\d\d$/.test(text);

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

function Day({ name, label }: { name: string; label: string }) {
  const view = useViewState();
  const day = view.get(name) ?? "";
  const box = useRef<HTMLInputElement>(null);
  // The box keeps its own half-typed date, and follows the address only on Back and Forward.
  useEffect(() => {
    if (box.current && box.current !== document.activeElement) box.current.value = day;
  }, [day]);
  return (
    <label className="flex items-center gap-1.5 text-muted">
      {label}
      <input
        ref={box}
        type="date"
        max="2998-12-31"
        className={clsx(CONTROL, "h-8 px-2 text-ink")}
        onChange={({ target }) => view.replace({ [name]: isDay(target.value) ? target.value : undefined })}
      />
    </label>
  );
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
      <Day name="from" label="From" />
      <Day name="to" label="Until" />
    </div>
  );
}
