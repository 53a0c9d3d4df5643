import { changePasswordSchema, MIN_PASSWORD_LENGTH } from "@tarpon/shared/contracts";
import { useState } from "react";
import { z } from "zod";
import { api } from "@/api/client.ts";
import { Button } from "@/ui/button.tsx";
import { TextField } from "@/ui/fields.tsx";
import { Form } from "@/ui/form.tsx";
import { toast } from "@/ui/toasts.tsx";

const formSchema = changePasswordSchema
  .extend({ again: z.string() })
  .refine(({ newPassword, again }) => newPassword === again, { path: ["again"], error: "the two differ" });

export function PasswordForm({ email }: { email: string }) {
  const [changes, setChanges] = useState(0);
  async function change({ again, ...json }: z.output<typeof formSchema>) {
    await api.auth["change-password"].$post({ json });
    setChanges(changes + 1);
    toast.done("Changed your password.");
  }
  return (
    <div className="rounded-md border p-3">
      <Form
        key={changes}
        schema={formSchema}
        onSubmit={change}
        footer={(busy) => (
          <Button type="submit" className="self-start" busy={busy}>
            Change password
          </Button>
        )}
      >
        {/* Tells a password manager which account this is. */}
        <input hidden readOnly autoComplete="username" value={email} />
        <div className="grid gap-4 sm:grid-cols-3">
          <TextField name="currentPassword" label="Current password" type="password" autoComplete="current-password" />
          <TextField
            name="newPassword"
            label="New password"
            type="password"
            autoComplete="new-password"
            hint={`At least ${MIN_PASSWORD_LENGTH} characters.`}
          />
          <TextField name="again" label="New password, again" type="password" autoComplete="new-password" />
        </div>
      </Form>
    </div>
  );
}
