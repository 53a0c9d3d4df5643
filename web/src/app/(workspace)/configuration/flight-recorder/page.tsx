"use client";

import { useQuery } from "@tanstack/react-query";
import { type FlightRecording, MAX_FLIGHT_RECORDINGS } from "@tarpon/shared/contracts";
import { CircleDot, Gauge } from "lucide-react";
import { useState } from "react";
import { paths, withQuery } from "@/shell/paths.ts";
import { useViewState } from "@/shell/view-state.ts";
import { Button } from "@/ui/button.tsx";
import { formatSize } from "@/ui/format.ts";
import { Link } from "@/ui/link.tsx";
import { Notice } from "@/ui/notice.tsx";
import { Page } from "@/ui/page.tsx";
import { EmptyState, Loaded } from "@/ui/states.tsx";
import { type Column, ROW_LINK, Table } from "@/ui/table.tsx";
import { Time } from "@/ui/time.tsx";
import { runnersQuery } from "../queries.ts";
import { lengthOf, StateBadge, Subject } from "./parts.tsx";
import { recordingsQuery } from "./queries.ts";
import { RecordDialog } from "./record-dialog.tsx";
import { RecordingPage } from "./recording.tsx";

const COLUMNS: Column<FlightRecording>[] = [
  {
    header: "Recording",
    width: "w-36",
    cell: ({ id, number }) => (
      <Link href={withQuery(paths.configuration("flight-recorder"), { id })} className={ROW_LINK}>
        Recording {number}
      </Link>
    ),
  },
  { header: "Runner", cell: ({ runner: { name } }) => <span title={name}>{name}</span> },
  { header: "For", width: "w-32", cell: (recording) => <Subject recording={recording} /> },
  { header: "Status", width: "w-36", cell: (recording) => <StateBadge recording={recording} /> },
  { header: "Lasted", width: "w-28", align: "right", cell: lengthOf },
  { header: "Profile", width: "w-24", align: "right", cell: ({ profileBytes: size }) => size && formatSize(size) },
  { header: "Asked", width: "w-36", cell: ({ createdAt }) => <Time at={createdAt} /> },
];

export default function FlightRecorderPage() {
  const recordings = useQuery(recordingsQuery);
  const runners = useQuery({ ...runnersQuery, refetchInterval: false }).data;
  const view = useViewState();
  const [isAsking, setAsking] = useState(false);
  const id = view.get("id");

  const opened = recordings.data?.find((recording) => recording.id === id);
  if (opened) return <RecordingPage listed={opened} />;

  async function open(id: string) {
    await recordings.refetch();
    setAsking(false);
    view.push({ id });
  }
  const record = (
    <Button variant="primary" icon={CircleDot} disabled={!runners} onClick={() => setAsking(true)}>
      Record a runner
    </Button>
  );
  return (
    <Page title="Flight recorder" actions={Boolean(recordings.data?.length) && record}>
      <Loaded query={recordings} what="the recordings">
        {(rows) =>
          rows.length === 0 ? (
            <EmptyState icon={Gauge} title="No recordings yet" action={record}>
              See where a runner's time goes: a CPU profile, and charts of its CPU, memory, event-loop delay and message
              rates.
            </EmptyState>
          ) : (
            <>
              <Table label="Recordings" columns={COLUMNS} rows={rows} keyOf={(recording) => recording.id} />
              <div className="flex max-w-4xl flex-col gap-2 p-5">
                {id && <Notice tone="warn">The recording that the link names is not in this workspace.</Notice>}
                <p className="text-muted">
                  The newest {MAX_FLIGHT_RECORDINGS} are kept, until the logs of their time are cleaned up.
                </p>
              </div>
            </>
          )
        }
      </Loaded>
      {isAsking && runners && <RecordDialog runners={runners} onStarted={open} onClose={() => setAsking(false)} />}
    </Page>
  );
}
