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
  logs: File[];
  environments: Environment[];
  environment?: Environment;
  onSource(source: Source): void;
  onLogs(logs: File[]): void;
  onEnvironment(id: string): void;
}

function LogChoice({ logs, environments, environment, onLogs, onEnvironment }: Props) {
  if (!environment)
    return (
      <Notice tone="warn">A log is paired with an environment's services, and there is no environment yet.</Notice>
    );
  const names = logs.map(({ name }) => name).join(", ");
  return (
    <>
      <div className="flex items-center gap-2">
        <FilePicker onFiles={(files) => files.length > 0 && onLogs(files)}>Choose logs…</FilePicker>
        <span className="min-w-0 flex-1 truncate" title={names}>
          {logs.length > 1 ? plural(logs.length, "log") : names}
        </span>
        <EnvironmentSelect environments={environments} chosen={environment} onChoose={onEnvironment} />
      </div>
      {logs.length === 0 && (
        <p className="text-muted">
          One log, or one for each session. A message on each line, with SOH, | or ^A between its fields. Messages are
          paired with the environment's FIX services by their CompIDs. Logs are not kept.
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
    { value: "log", label: "FIX logs" },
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
