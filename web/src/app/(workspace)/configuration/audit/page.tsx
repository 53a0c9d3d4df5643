"use client";

import { useInfiniteQuery } from "@tanstack/react-query";
import type { AuditEvent, AuditOutcome, AuditPriority } from "@tarpon/shared/contracts";
import { History, RotateCw } from "lucide-react";
import { MorePages, nextPageOf } from "@/features/more-pages.tsx";
import { useQuickViewState } from "@/shell/quick-view-state.ts";
import { Badge } from "@/ui/badge.tsx";
import { Button } from "@/ui/button.tsx";
import { ErrorNotice } from "@/ui/notice.tsx";
import { Page, SidePanel } from "@/ui/page.tsx";
import { EmptyState, Loaded } from "@/ui/states.tsx";
import { type Column, LongTable } from "@/ui/table.tsx";
import { TONES, type Tone } from "@/ui/tones.ts";
import { Facts } from "../parts.tsx";
import { auditQuery } from "../queries.ts";
import { AuditFilters, useAuditFilter } from "./filters.tsx";

const timeText = (at: string) => at.replace("T", " ").slice(0, -1);

const PRIORITIES: Record<AuditPriority, [Tone, string]> = {
  INFO: ["info", "Info"],
  WARN: ["warn", "Warning"],
  ERROR: ["bad", "Error"],
};
const OUTCOMES: Record<AuditOutcome, [Tone, string]> = {
  done: ["good", "Done"],
  started: ["warn", "Unfinished"],
  refused: ["warn", "Refused"],
  failed: ["bad", "Failed"],
};

const badge = ([tone, label]: [Tone, string]) => <Badge tone={tone}>{label}</Badge>;
const actorOf = ({ actor }: AuditEvent) => (actor.kind === "apiKey" ? `${actor.name} (API key)` : actor.name);

function Priority({ event }: { event: AuditEvent }) {
  const [tone, label] = PRIORITIES[event.priority];
  const { icon: Icon, text } = TONES[tone];
  return <Icon role="img" aria-label={label} className={`mr-2 inline size-3.5 align-[-2px] ${text}`} />;
}

const COLUMNS: Column<AuditEvent>[] = [
  {
    header: "Time (UTC)",
    width: "w-44",
    cell: ({ at }) => <code className="text-muted text-xs">{timeText(at).slice(0, -4)}</code>,
  },
  { header: "Who", width: "w-[22%]", cell: actorOf },
  {
    header: "What",
    cell: (event) => (
      <>
        <Priority event={event} />
        <span className="mr-1 font-medium">{event.action}</span>{" "}
        {event.outcome !== "done" && badge(OUTCOMES[event.outcome])} <span className="text-muted">{event.detail}</span>
      </>
    ),
  },
];

function Details({ event, onActor }: { event: AuditEvent; onActor(id: string): void }) {
  const { at, priority, actor, detail, outcome, request, address } = event;
  const actorId = actor.id;
  return (
    <>
      <Facts
        facts={[
          ["When", `${timeText(at)} UTC`],
          ["Who", actorOf(event)],
          ["Detail", detail || "None"],
          ["Priority", badge(PRIORITIES[priority])],
          ["Outcome", badge(OUTCOMES[outcome])],
          ["Request", request ?? "None: Tarpon's own work"],
          ["Address", address ?? "None"],
        ]}
      />
      {outcome === "started" && (
        <p className="text-muted">
          It is still under way, or the server died meanwhile. The change may have been made.
        </p>
      )}
      {actorId && (
        <Button className="self-start" onClick={() => onActor(actorId)}>
          Show only this {actor.kind === "apiKey" ? "key" : "person"}
        </Button>
      )}
    </>
  );
}

export default function AuditPage() {
  const view = useQuickViewState();
  const filter = useAuditFilter();
  const events = useInfiniteQuery(auditQuery(filter));
  const selected = events.data?.find(({ id }) => id === view.get("event"));
  const isFiltered = Object.values(filter).some(Boolean);
  return (
    <Page
      title="Audit log"
      context={<AuditFilters events={events.data ?? []} />}
      actions={
        <Button icon={RotateCw} busy={events.isRefetching} onClick={() => events.refetch()}>
          Refresh
        </Button>
      }
      aside={
        selected && (
          <SidePanel title={selected.action} onClose={() => view.replace({ event: undefined })}>
            <Details event={selected} onActor={(actor) => view.push({ actor })} />
          </SidePanel>
        )
      }
    >
      <Loaded query={events} what="the audit log">
        {(rows) =>
          rows.length > 0 ? (
            <LongTable
              dense
              label="Audit log"
              columns={COLUMNS}
              rows={rows}
              keyOf={({ id }) => id}
              selectedKey={selected?.id}
              onSelect={({ id }) => view.replace({ event: id })}
              onEnd={nextPageOf(events)}
              footer={<MorePages query={events} what="entries" />}
            />
          ) : (
            <EmptyState icon={History} title={isFiltered ? "No entry matches" : "No entries"}>
              Changes, runs, exports and sign-ins are noted here. Reading is not.
            </EmptyState>
          )
        }
      </Loaded>
      {events.isRefetchError && (
        <div className="border-t px-5 py-2">
          <ErrorNotice error={events.error} />
        </div>
      )}
    </Page>
  );
}
