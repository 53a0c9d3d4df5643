import { useQuery } from "@tanstack/react-query";
import { nameSchema, type Runner } from "@tarpon/shared/contracts";
import { z } from "zod";
import { api, bodyOf } from "@/api/client.ts";
import { Copyable } from "@/ui/copyable.tsx";
import { Dialog, DialogActions } from "@/ui/dialog.tsx";
import { TextField } from "@/ui/fields.tsx";
import { FormDialog } from "@/ui/form-dialog.tsx";
import { Notice } from "@/ui/notice.tsx";
import { runnersQuery } from "../queries.ts";

export type RunnerWithToken = Runner & { token: string };

const formSchema = z.object({ name: nameSchema });

export function NewRunnerDialog({ onMade, onClose }: { onMade(runner: RunnerWithToken): void; onClose(): void }) {
  return (
    <FormDialog
      title="Add a runner"
      description="Your own runner reaches systems inside your network. It only dials out."
      onClose={onClose}
      action="Add"
      schema={formSchema}
      onSubmit={async (json) => onMade(await bodyOf(api.runners.$post({ json })))}
    >
      <TextField name="name" label="Name" placeholder="office" autoComplete="off" />
    </FormDialog>
  );
}

export function TokenDialog({ runner: { id, name, token }, onClose }: { runner: RunnerWithToken; onClose(): void }) {
  const runners = useQuery(runnersQuery);
  // The list from before the token was replaced may still show the old process.
  const isOnline = runners.isFetchedAfterMount && runners.data?.find((each) => each.id === id)?.status === "online";
  return (
    <Dialog
      wide
      title={`Start ${name}`}
      description="The token is shown only this once. Keep it secret: it unlocks services' passwords."
      onClose={onClose}
    >
      <div className="flex flex-col gap-1">
        <h3 className="font-medium">Token</h3>
        <Copyable what="token" text={token} />
      </div>
      <div className="flex flex-col gap-1">
        <h3 className="font-medium">Run this on the runner's machine</h3>
        <Copyable what="command" text={`TARPON_RUNNER_TOKEN=${token} tarpon runner --server ${location.origin}`} />
      </div>
      <Notice tone={isOnline ? "good" : "idle"}>
        {isOnline ? "It has connected. Now choose it as an environment's runner." : "Waiting for it to connect."}
      </Notice>
      <DialogActions closeLabel="Done" />
    </Dialog>
  );
}
