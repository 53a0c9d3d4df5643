"use client";

import { useQuery } from "@tanstack/react-query";
import type { Schedule } from "@tarpon/shared/contracts";
import { CalendarClock, Plus } from "lucide-react";
import { useState } from "react";
import { paths } from "@/shell/paths.ts";
import { useMay } from "@/shell/role.ts";
import { Badge } from "@/ui/badge.tsx";
import { Button, ButtonLink } from "@/ui/button.tsx";
import { Link } from "@/ui/link.tsx";
import { Notice } from "@/ui/notice.tsx";
import { EmptyState, Loaded } from "@/ui/states.tsx";
import { type Column, RowActions, Table } from "@/ui/table.tsx";
import { Time } from "@/ui/time.tsx";
import { lookOfBigButton } from "../outcomes.ts";
import { LookBadge } from "../progress.tsx";
import { librariesQuery } from "../queries.ts";
import { BigButtonSection } from "../section.tsx";
import { DueTime } from "./due-time.tsx";
import { schedulesQuery } from "./queries.ts";
import { ScheduleDialog } from "./schedule-dialog.tsx";
import { ScheduleMenu } from "./schedule-menu.tsx";

function LibraryName({ schedule: { library } }: { schedule: Schedule }) {
  if (!library.id) return <span className="text-bad">{library.name} (deleted)</span>;
  return (
    <Link href={paths.library(library.id)} className="hover:underline">
      {library.name}
    </Link>
  );
}

function LastTime({ schedule: { fault, lastDueAt, lastBigButton } }: { schedule: Schedule }) {
  if (!lastDueAt) return <span className="text-muted">Not yet</span>;
  return (
    <span className="flex items-center gap-2">
      {fault && <Badge tone="bad">Not started</Badge>}
      {!fault && lastBigButton && (
        <Link href={paths.bigButton(lastBigButton.id)} title={`Big Button #${lastBigButton.number}`}>
          <LookBadge look={lookOfBigButton(lastBigButton)} />
        </Link>
      )}
      <Time at={lastDueAt} />
    </span>
  );
}

const COLUMNS: Column<Schedule>[] = [
  {
    header: "Name",
    width: "w-[15%]",
    cell: ({ name }) => (
      <span title={name} className="font-medium">
        {name}
      </span>
    ),
  },
  { header: "Library", width: "w-[14%]", cell: (schedule) => <LibraryName schedule={schedule} /> },
  {
    header: "When",
    cell: ({ description, cron, timeZone }) => (
      <span title={`${description} (${cron}), ${timeZone}`}>
        {description} <span className="ml-1 text-muted">{timeZone}</span>
      </span>
    ),
  },
  {
    header: "Next",
    width: "w-48",
    cell: ({ nextTimes: [at], timeZone }) =>
      at ? <DueTime at={at} timeZone={timeZone} /> : <Badge tone="idle">Off</Badge>,
  },
  { header: "Last", width: "w-64", cell: (schedule) => <LastTime schedule={schedule} /> },
];

function Faults({ schedules }: { schedules: readonly Schedule[] }) {
  const faulty = schedules.filter(({ fault, enabled }) => fault && enabled);
  if (faulty.length === 0) return null;
  return (
    <div className="border-b px-5 py-3">
      <Notice tone="bad">
        {faulty.map(({ id, name, fault }) => (
          <p key={id}>
            <span className="font-medium">{name} did not start when it was last due.</span> {fault}
          </p>
        ))}
      </Notice>
    </div>
  );
}

export default function SchedulesPage() {
  const schedules = useQuery(schedulesQuery);
  const { data: libraries } = useQuery(librariesQuery);
  const mayChange = useMay("tester");
  const [editing, setEditing] = useState<{ schedule?: Schedule }>();
  const hasNoLibrary = libraries?.length === 0;
  const actions: Column<Schedule> = {
    header: "Actions",
    hideHeader: true,
    width: "w-16",
    cell: (schedule) => (
      <RowActions>
        <ScheduleMenu schedule={schedule} onEdit={() => setEditing({ schedule })} />
      </RowActions>
    ),
  };
  const add = mayChange && !hasNoLibrary && (
    <Button variant="primary" icon={Plus} onClick={() => setEditing({})}>
      New schedule
    </Button>
  );
  const upload = mayChange && hasNoLibrary && <ButtonLink href={paths.libraries()}>Upload a library first</ButtonLink>;
  return (
    <BigButtonSection actions={add}>
      <Loaded query={schedules} what="the schedules">
        {(rows) =>
          rows.length > 0 ? (
            <>
              <Faults schedules={rows} />
              <Table
                label="Schedules"
                columns={mayChange ? [...COLUMNS, actions] : COLUMNS}
                rows={rows}
                keyOf={({ id }) => id}
              />
            </>
          ) : (
            <EmptyState icon={CalendarClock} title="No schedules yet" action={upload}>
              A schedule starts a library by itself, such as every night, and says so if it cannot.
            </EmptyState>
          )
        }
      </Loaded>
      {editing && libraries && (
        <ScheduleDialog {...editing} libraries={libraries} onClose={() => setEditing(undefined)} />
      )}
    </BigButtonSection>
  );
}
