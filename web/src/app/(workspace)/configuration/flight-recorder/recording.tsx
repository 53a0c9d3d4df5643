import { useQuery } from "@tanstack/react-query";
import type { FlightDetails, FlightRecording, HotFunction, ProfileSummary } from "@tarpon/shared/contracts";
import { describeProfile, formatMillis, formatShare } from "@tarpon/shared/flight";
import { ArrowLeft, CircleDashed, Hourglass } from "lucide-react";
import { paths } from "@/shell/paths.ts";
import { ButtonLink } from "@/ui/button.tsx";
import { Notice } from "@/ui/notice.tsx";
import { Page } from "@/ui/page.tsx";
import { EmptyState, Loaded } from "@/ui/states.tsx";
import { type Column, Table } from "@/ui/table.tsx";
import { FRAMED, Nothing, Section } from "../parts.tsx";
import { Charts } from "./charts.tsx";
import { RecordingActions, StateBadge, Subject } from "./parts.tsx";
import { recordingQuery } from "./queries.ts";

type Ranked = HotFunction & { rank: number };

const titled = (text: string, className: string) => (
  <span title={text} className={className}>
    {text}
  </span>
);

function Functions({ profile, hasFile }: { profile: ProfileSummary; hasFile: boolean }) {
  const columns: Column<Ranked>[] = [
    { header: "Function", cell: ({ name }) => titled(name, "font-mono text-xs") },
    { header: "Source", width: "w-2/5", cell: ({ source }) => titled(source, "text-muted") },
    { header: "Own time", width: "w-24", align: "right", cell: ({ selfMillis }) => formatMillis(selfMillis) },
    { header: "Share", width: "w-20", align: "right", cell: ({ selfMillis }) => formatShare(selfMillis, profile) },
    { header: "With calls", width: "w-24", align: "right", cell: ({ totalMillis }) => formatMillis(totalMillis) },
  ];
  const rows = profile.functions.map((each, rank) => ({ ...each, rank }));
  const advice = hasFile ? " The CPU profile opens in the Performance panel of Chrome's developer tools." : "";
  return (
    <Section title="Functions that took most time" note={describeProfile(profile) + advice}>
      <div className={FRAMED}>
        <Table dense label="Functions" columns={columns} rows={rows} keyOf={({ rank }) => `${rank}`} />
      </div>
    </Section>
  );
}

function WithoutSamples({ recording: { state, seconds, run, note } }: { recording: FlightRecording }) {
  if (state === "RECORDING") return <EmptyState icon={Hourglass} title="Waiting for the first samples" />;
  if (state === "WAITING") {
    const awaited = seconds ? "the runner" : run ? `run ${run.number}` : "the runner's next run";
    return (
      <EmptyState icon={Hourglass} title={`Waiting for ${awaited}`}>
        The recording begins by itself, whether or not this page is open.
      </EmptyState>
    );
  }
  return (
    <EmptyState icon={CircleDashed} title="Nothing was recorded">
      {note}
    </EmptyState>
  );
}

function Findings({ recording, error }: { recording: FlightDetails; error: Error | null }) {
  const { samples, profile, profileBytes, note, finishedAt } = recording;
  if (samples.length === 0) return <WithoutSamples recording={recording} />;
  return (
    // biome-ignore lint/a11y/noNoninteractiveTabindex: the keyboard must be able to scroll a page without controls
    <div tabIndex={0} className="flex w-full max-w-6xl flex-col gap-6 p-5 -outline-offset-2">
      {error && <Notice tone="warn">This may be out of date. {error.message}</Notice>}
      {note && <Notice tone="warn">{note}</Notice>}
      <Charts samples={samples} />
      {profile && <Functions profile={profile} hasFile={profileBytes !== null} />}
      {!finishedAt && <Nothing>The CPU profile, and the functions that took most time, come at the end.</Nothing>}
    </div>
  );
}

export function RecordingPage({ listed }: { listed: FlightRecording }) {
  const details = useQuery(recordingQuery(listed.id));
  const recording = details.data ?? listed;
  return (
    <Page
      title={`Recording ${recording.number} of ${recording.runner.name}`}
      context={
        <>
          <StateBadge recording={recording} />
          <span className="text-muted">
            <Subject recording={recording} />
          </span>
        </>
      }
      actions={
        <>
          <ButtonLink icon={ArrowLeft} href={paths.configuration("flight-recorder")}>
            All recordings
          </ButtonLink>
          <RecordingActions recording={recording} />
        </>
      }
    >
      <Loaded query={details} what="the recording">
        {(data) => <Findings recording={data} error={details.error} />}
      </Loaded>
    </Page>
  );
}
