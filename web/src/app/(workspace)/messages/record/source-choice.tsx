import type { Environment } from "@tarpon/shared/contracts";
import { plural } from "@tarpon/shared/report";
import { EnvironmentSelect } from "@/features/environment-choice.tsx";
import { FilePicker } from "@/ui/file-drop.tsx";
import { Notice } from "@/ui/notice.tsx";
import { Segmented } from "@/ui/segmented.tsx";

export type Source = "messages" | "query" | "log";

interface Props {
  source: Source;
  ticked: number;
  log?: File;
  environments: Environment[];
  environment?: Environment;
  onSource(source: Source): void;
  onLog(log: File): void;
  onEnvironment(id: string): void;
}

function LogChoice({ log, environments, environment, onLog, onEnvironment }: Props) {
  if (!environment)
    return (
      <Notice tone="warn">A log is paired with an environment's services, and there is no environment yet.</Notice>
    );
  return (
    <>
      <div className="flex items-center gap-2">
        <FilePicker multiple={false} onFiles={([file]) => file && onLog(file)}>
          Choose a log…
        </FilePicker>
        <span className="min-w-0 flex-1 truncate" title={log?.name}>
          {log?.name}
        </span>
        <EnvironmentSelect environments={environments} chosen={environment} onChoose={onEnvironment} />
      </div>
      {!log && (
        <p className="text-muted">
          A message on each line, with SOH, | or ^A between its fields. Messages are paired with the environment's FIX
          services by their CompIDs. The log is not kept.
        </p>
      )}
    </>
  );
}

export function SourceChoice(props: Props) {
  const { source, ticked, onSource } = props;
  const choices: { value: Source; label: string }[] = [
    ...(ticked > 0 ? [{ value: "messages" as const, label: plural(ticked, "ticked message") }] : []),
    { value: "query", label: "All that the search finds" },
    { value: "log", label: "A FIX log" },
  ];
  return (
    <>
      <div>
        <Segmented label="Record from" value={source} choices={choices} onChange={onSource} />
      </div>
      {source === "log" && <LogChoice {...props} />}
    </>
  );
}
