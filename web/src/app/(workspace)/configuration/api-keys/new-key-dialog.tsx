import { newApiKeySchema } from "@tarpon/shared/contracts";
import { useState } from "react";
import { z } from "zod";
import { api, bodyOf } from "@/api/client.ts";
import { Button } from "@/ui/button.tsx";
import { Copyable } from "@/ui/copyable.tsx";
import { Dialog, DialogActions } from "@/ui/dialog.tsx";
import { SelectField, TextField } from "@/ui/fields.tsx";
import { Form } from "@/ui/form.tsx";
import { ROLE_OPTIONS } from "../roles.ts";

const LIFETIMES = [
  { value: "30", label: "In 30 days" },
  { value: "90", label: "In 90 days" },
  { value: "365", label: "In a year" },
  { value: "", label: "Never" },
];

const formSchema = newApiKeySchema.extend({ expiresInDays: z.coerce.number().optional() });

export function NewKeyDialog({ onClose }: { onClose(): void }) {
  const [key, setKey] = useState<string>();
  if (key) {
    return (
      <Dialog key="made" wide title="Copy your new key" description="It is shown only this once." onClose={onClose}>
        <Copyable what="key" text={key} />
        <p className="text-muted">
          Put it in <code className="text-xs">TARPON_API_KEY</code>, and add{" "}
          <code className="text-xs">--server {location.origin}</code> to <code className="text-xs">tarpon run</code>.
        </p>
        <DialogActions closeLabel="Done" />
      </Dialog>
    );
  }
  return (
    <Dialog title="New API key" onClose={onClose}>
      <Form
        schema={formSchema}
        onSubmit={async (json) => setKey((await bodyOf(api["api-keys"].$post({ json }))).key)}
        footer={(busy) => (
          <DialogActions>
            <Button type="submit" variant="primary" busy={busy}>
              Create key
            </Button>
          </DialogActions>
        )}
      >
        <TextField name="name" label="Name" placeholder="Nightly regression" autoComplete="off" />
        <SelectField name="role" label="Role" options={ROLE_OPTIONS} defaultValue="tester" />
        <SelectField name="expiresInDays" label="Expires" options={LIFETIMES} defaultValue="90" />
      </Form>
    </Dialog>
  );
}
