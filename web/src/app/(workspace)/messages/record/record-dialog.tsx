import { useQuery } from "@tanstack/react-query";
import { type MessageSelection, nameSchema, type RecordedMatrix, type RecordRequest } from "@tarpon/shared/contracts";
import { Download } from "lucide-react";
import { useRouter } from "next/navigation";
import { useState } from "react";
import { z } from "zod";
import { api, bodyOf, request } from "@/api/client.ts";
import { statusOf } from "@/api/errors.ts";
import { environmentsQuery } from "@/api/queries.ts";
import { upload } from "@/api/uploads.ts";
import { chooseEnvironment, useChosenEnvironment } from "@/features/environment-choice.tsx";
import { paths } from "@/shell/paths.ts";
import { Button } from "@/ui/button.tsx";
import { Dialog, DialogActions } from "@/ui/dialog.tsx";
import { download } from "@/ui/download.ts";
import { TextField } from "@/ui/fields.tsx";
import { Form } from "@/ui/form.tsx";
import { ErrorNotice } from "@/ui/notice.tsx";
import { LoadingState } from "@/ui/states.tsx";
import { toast } from "@/ui/toasts.tsx";
import { Recorded } from "./recorded.tsx";
import { type Source, SourceChoice } from "./source-choice.tsx";

const asCsvName = (name: string) => `${name.trim().replace(/\.csv$/i, "") || "recorded"}.csv`;

function SaveForm({
  file,
  environmentId,
}: {
  file: NonNullable<RecordedMatrix["file"]>;
  environmentId: string | null;
}) {
  const router = useRouter();
  const [typed, setTyped] = useState("recorded.csv");

  async function save({ name }: { name: string }) {
    // Version 0, so that it never becomes the next version of another script.
    const json = { uploadId: file.uploadId, name: asCsvName(name), baseVersion: 0 };
    const { id } = await bodyOf(api.matrices.$post({ json })).catch((error) => {
      throw statusOf(error) === 409
        ? new Error(`There is already a test script named ${json.name}. Choose another name.`)
        : error;
    });
    if (environmentId) chooseEnvironment(environmentId);
    router.push(paths.editor(id));
  }

  async function saveFile() {
    download(await (await request(file.url)).blob(), asCsvName(typed));
  }

  const footer = (busy: boolean) => (
    <DialogActions>
      <Button icon={Download} onClick={() => saveFile().catch((error) => toast.failed(error.message))}>
        Download
      </Button>
      <Button type="submit" variant="primary" busy={busy}>
        Save and open
      </Button>
    </DialogActions>
  );
  return (
    <Form schema={z.object({ name: nameSchema })} onSubmit={save} footer={footer}>
      <TextField name="name" label="Name" autoComplete="off" value={typed} onValueChange={setTyped} />
    </Form>
  );
}

interface Props {
  selection: MessageSelection;
  ticked: ReadonlySet<string>;
  /** False when the search has nothing to offer. */
  hasMatches: boolean;
  onClose(): void;
}

export function RecordDialog({ selection, ticked, hasMatches, onClose }: Props) {
  const [source, setSource] = useState<Source>(ticked.size > 0 ? "messages" : hasMatches ? "query" : "log");
  const [{ logs, turn }, setLogs] = useState<{ logs: File[]; turn: number }>({ logs: [], turn: 0 });
  const [environmentId, setEnvironmentId] = useState(selection.environmentId);
  const environments = useQuery(environmentsQuery).data ?? [];
  const usual = useChosenEnvironment(environments);
  const environment = environments.find(({ id }) => id === environmentId) ?? usual;

  async function requestOf(): Promise<RecordRequest> {
    if (source === "messages") return { from: source, keys: [...ticked] };
    if (environment && source === "log")
      return {
        from: source,
        uploadIds: await Promise.all(logs.map((log) => upload(log))),
        environmentId: environment.id,
      };
    return { from: "query", query: selection.query, environmentId: selection.environmentId, runId: selection.runId };
  }

  const isReady = source !== "log" || Boolean(logs.length > 0 && environment);
  const recording = useQuery({
    queryKey: ["recorded", source, source === "log" && [turn, environment?.id]],
    queryFn: async () => bodyOf(api.messages.record.$post({ json: await requestOf() })),
    enabled: isReady,
    // What was looked at is what is saved.
    staleTime: "static",
    gcTime: 0,
    retry: false,
  });
  const matrix = recording.data;

  return (
    <Dialog
      wide
      title="Record a test"
      description="Turns FIX messages into a test script, with a case for each order. Include all of an order's answers: the test fails on one that it does not expect."
      onClose={onClose}
    >
      <SourceChoice
        source={source}
        ticked={ticked.size}
        logs={logs}
        environments={environments}
        environment={environment}
        onSource={setSource}
        onLogs={(files) => setLogs({ logs: files, turn: turn + 1 })}
        onEnvironment={setEnvironmentId}
      />
      {recording.isFetching && <LoadingState what="the recording" />}
      {recording.error && !recording.isFetching && <ErrorNotice error={recording.error} />}
      {matrix && <Recorded matrix={matrix} file={logs.length === 1 ? logs[0]?.name : undefined} />}
      {matrix?.file ? (
        // In a short window it stays in sight, at the edge of the dialog's margin.
        <div className="sticky -bottom-[10dvh] -mx-5 -mb-5 rounded-b-lg border-t bg-raised px-5 pt-3 pb-4">
          <SaveForm file={matrix.file} environmentId={matrix.environmentId} />
        </div>
      ) : (
        <DialogActions closeLabel="Close" />
      )}
    </Dialog>
  );
}
