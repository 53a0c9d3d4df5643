import { useQuery } from "@tanstack/react-query";
import { INVITATION_DAYS, type Invitation } from "@tarpon/shared/contracts";
import { Link2, X } from "lucide-react";
import { useState } from "react";
import { api } from "@/api/client.ts";
import { ConfirmDialog } from "@/ui/dialog.tsx";
import { MenuItem, MoreMenu } from "@/ui/menu.tsx";
import { Loaded } from "@/ui/states.tsx";
import { type Column, RowActions, Table } from "@/ui/table.tsx";
import { Time } from "@/ui/time.tsx";
import { FRAMED, Nothing, Section } from "../parts.tsx";
import { invitationsQuery } from "../queries.ts";
import { ROLE_NAMES } from "../roles.ts";
import type { Invitee } from "./invite-dialog.tsx";

export function Invitations({ onRenew }: { onRenew(invitee: Invitee): void }) {
  const invitations = useQuery(invitationsQuery);
  const [withdrawn, setWithdrawn] = useState<Invitation>();
  const columns: Column<Invitation>[] = [
    { header: "Email", cell: ({ email }) => <span className="font-medium">{email}</span> },
    { header: "Invited by", cell: ({ invitedBy }) => invitedBy },
    { header: "Role", width: "w-24", cell: ({ role }) => ROLE_NAMES[role] },
    { header: "Expires", width: "w-36", cell: ({ expiresAt }) => <Time at={expiresAt} /> },
    {
      header: "Actions",
      hideHeader: true,
      width: "w-14",
      cell: (invitation) => (
        <RowActions>
          <MoreMenu of={invitation.email}>
            <MenuItem icon={Link2} onClick={() => onRenew(invitation)}>
              Send a new link…
            </MenuItem>
            <MenuItem icon={X} danger onClick={() => setWithdrawn(invitation)}>
              Withdraw…
            </MenuItem>
          </MoreMenu>
        </RowActions>
      ),
    },
  ];
  return (
    <Section title="Invited" note={`A link works once, for ${INVITATION_DAYS} days, and only for its address.`}>
      <Loaded query={invitations} what="the invitations">
        {(rows) =>
          rows.length > 0 ? (
            <div className={FRAMED}>
              <Table label="Invitations" columns={columns} rows={rows} keyOf={({ id }) => id} />
            </div>
          ) : (
            <Nothing>No invitation is open.</Nothing>
          )
        }
      </Loaded>
      {withdrawn && (
        <ConfirmDialog
          title="Withdraw the invitation?"
          action="Withdraw"
          onConfirm={() => api.invitations[":id"].$delete({ param: { id: withdrawn.id } })}
          onClose={() => setWithdrawn(undefined)}
        >
          The link that {withdrawn.email} was sent stops working.
        </ConfirmDialog>
      )}
    </Section>
  );
}
