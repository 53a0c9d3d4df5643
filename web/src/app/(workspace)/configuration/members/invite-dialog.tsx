import { type Invitation, newInvitationSchema, type SentInvitation } from "@tarpon/shared/contracts";
import { useState } from "react";
import { api, bodyOf } from "@/api/client.ts";
import { Button } from "@/ui/button.tsx";
import { Copyable } from "@/ui/copyable.tsx";
import { Dialog, DialogActions } from "@/ui/dialog.tsx";
import { SelectField, TextField } from "@/ui/fields.tsx";
import { Form } from "@/ui/form.tsx";
import { Notice } from "@/ui/notice.tsx";
import { ROLE_OPTIONS } from "../roles.ts";

export type Invitee = Pick<Invitation, "email" | "role">;

export function InviteDialog({ invitee, onClose }: { invitee: Invitee; onClose(): void }) {
  const [sent, setSent] = useState<SentInvitation>();
  if (sent) {
    return (
      <Dialog
        key="sent"
        wide
        title={`Invited ${sent.email}`}
        description="You can also pass the link on yourself. It is shown only this once."
        onClose={onClose}
      >
        {!sent.mailed && <Notice tone="warn">The mail could not be sent, so this link is their only way in.</Notice>}
        <Copyable what="link" text={sent.link} />
        <DialogActions closeLabel="Done" />
      </Dialog>
    );
  }
  return (
    <Dialog title="Invite someone" description={invitee.email && "Their earlier link stops working."} onClose={onClose}>
      <Form
        schema={newInvitationSchema}
        onSubmit={async (json) => setSent(await bodyOf(api.invitations.$post({ json })))}
        footer={(busy) => (
          <DialogActions>
            <Button type="submit" variant="primary" busy={busy}>
              Send invitation
            </Button>
          </DialogActions>
        )}
      >
        <TextField name="email" label="Email" inputMode="email" autoComplete="off" defaultValue={invitee.email} />
        <SelectField name="role" label="Role" options={ROLE_OPTIONS} defaultValue={invitee.role} />
      </Form>
    </Dialog>
  );
}
