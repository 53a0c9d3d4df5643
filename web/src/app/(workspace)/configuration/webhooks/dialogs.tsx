import {
  newWebhookSchema,
  SECRET_OVERLAP_HOURS,
  WEBHOOK_EVENTS,
  type Webhook,
  type WebhookEvent,
} from "@tarpon/shared/contracts";
import { useState } from "react";
import { z } from "zod";
import { api, bodyOf } from "@/api/client.ts";
import { Copyable } from "@/ui/copyable.tsx";
import { Dialog, DialogActions } from "@/ui/dialog.tsx";
import { CheckboxField, TextField } from "@/ui/fields.tsx";
import { FormDialog } from "@/ui/form-dialog.tsx";
import { webhookApi } from "./queries.ts";

export const EVENT_NAMES: Record<WebhookEvent, string> = {
  "big_button.finished": "A Big Button ends",
  "schedule.failed": "A schedule cannot start",
  "run.finished": "A run ends",
};

const formSchema = newWebhookSchema.pick({ name: true, url: true }).loose();

export function SecretDialog({ secret, onClose }: { secret: string; onClose(): void }) {
  return (
    <Dialog wide title="Copy the signing secret" description="It is shown only this once." onClose={onClose}>
      <Copyable what="secret" text={secret} />
      <p className="text-muted">With it, any Standard Webhooks library checks that a request came from Tarpon.</p>
      <DialogActions closeLabel="Done" />
    </Dialog>
  );
}

interface Props {
  onSecret(secret: string): void;
  onClose(): void;
}

/** For a new one, unless `webhook` is given. */
export function WebhookDialog({ webhook, onSecret, onClose }: Props & { webhook?: Webhook }) {
  const chosen = webhook?.events ?? WEBHOOK_EVENTS;
  const [hasRuns, setHasRuns] = useState(chosen.includes("run.finished"));
  async function save({ name, url, ...ticked }: z.output<typeof formSchema>) {
    const events = WEBHOOK_EVENTS.filter((event) => event in ticked);
    if (events.length === 0) throw new Error("Choose at least one event.");
    const json = { name, url, events, skipBigButtonRuns: "skipBigButtonRuns" in ticked };
    if (webhook) await webhookApi.$patch({ param: { id: webhook.id }, json });
    else onSecret((await bodyOf(api.webhooks.$post({ json }))).secret);
  }
  return (
    <FormDialog
      title={webhook ? `Edit ${webhook.name}` : "New webhook"}
      action={webhook ? "Save" : "Add webhook"}
      schema={formSchema}
      onSubmit={save}
      onClose={onClose}
    >
      <TextField
        name="name"
        label="Name"
        placeholder="Release pipeline"
        defaultValue={webhook?.name}
        autoComplete="off"
      />
      <TextField
        name="url"
        label="URL"
        placeholder="https://ci.example.com/tarpon"
        defaultValue={webhook?.url}
        autoComplete="off"
      />
      <fieldset className="flex flex-col gap-1.5">
        <legend className="mb-1.5 font-medium">Send an event when</legend>
        {(Object.keys(EVENT_NAMES) as WebhookEvent[]).map((event) => (
          <CheckboxField
            key={event}
            name={event}
            label={EVENT_NAMES[event]}
            defaultChecked={chosen.includes(event)}
            onChange={event === "run.finished" ? setHasRuns : undefined}
          />
        ))}
        {hasRuns && (
          <div className="pl-5.5">
            <CheckboxField
              name="skipBigButtonRuns"
              label="But not a run that belongs to a Big Button"
              defaultChecked={webhook?.skipBigButtonRuns ?? true}
            />
          </div>
        )}
      </fieldset>
    </FormDialog>
  );
}

export function RotationDialog({ webhook: { id, name }, onSecret, onClose }: Props & { webhook: Webhook }) {
  async function rotate({ keepOld }: { keepOld?: string }) {
    onSecret((await bodyOf(webhookApi.secret.$post({ param: { id }, json: { keepOld: Boolean(keepOld) } }))).secret);
  }
  return (
    <FormDialog
      title={`Replace the secret of ${name}`}
      action="Replace secret"
      schema={z.object({ keepOld: z.string().optional() })}
      onSubmit={rotate}
      onClose={onClose}
    >
      <CheckboxField
        name="keepOld"
        label={`Sign with the old secret too, for ${SECRET_OVERLAP_HOURS} hours`}
        hint="That leaves time to give the receiver the new one."
        defaultChecked
      />
    </FormDialog>
  );
}
