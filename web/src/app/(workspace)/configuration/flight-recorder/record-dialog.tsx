import { MAX_FLIGHT_SECONDS, type Runner } from "@tarpon/shared/contracts";
import { z } from "zod";
import { bodyOf } from "@/api/client.ts";
import { SelectField } from "@/ui/fields.tsx";
import { FormDialog } from "@/ui/form-dialog.tsx";
import { formatSpan } from "./parts.tsx";
import { recordingsApi } from "./queries.ts";

const NEXT_RUN = "next run";
const SPANS = [
  ...[10, 30, 60, 300, 600, MAX_FLIGHT_SECONDS].map((seconds) => ({ value: `${seconds}`, label: formatSpan(seconds) })),
  { value: NEXT_RUN, label: "Its next run" },
];

const schema = z.object({ runnerId: z.string(), span: z.string() });

const labelOf = ({ name, kind, status }: Runner) =>
  kind === "self-hosted" && status === "offline" ? `${name} (offline)` : name;

interface Props {
  runners: Runner[];
  onStarted(id: string): Promise<void>;
  onClose(): void;
}

export function RecordDialog({ runners, onStarted, onClose }: Props) {
  const usable = runners.filter(({ status }) => status !== "revoked");
  async function start({ runnerId, span }: z.output<typeof schema>) {
    const until = span === NEXT_RUN ? { nextRun: true as const } : { seconds: Number(span) };
    await onStarted((await bodyOf(recordingsApi.$post({ json: { runnerId, ...until } }))).id);
  }
  return (
    <FormDialog
      title="Record a runner"
      description="The runner stands still for a moment as the profiler starts and stops, which a row with a tight timeout may notice."
      action="Start recording"
      schema={schema}
      onSubmit={start}
      onClose={onClose}
    >
      <SelectField
        name="runnerId"
        label="Runner"
        options={usable.map((runner) => ({ value: runner.id, label: labelOf(runner) }))}
        defaultValue={usable.find(({ kind }) => kind === "hosted")?.id}
      />
      <SelectField name="span" label="For" options={SPANS} defaultValue="60" hint="You can stop it sooner." />
    </FormDialog>
  );
}
