import { useQueryClient } from "@tanstack/react-query";
import { type Member, ROLES } from "@tarpon/shared/contracts";
import { LogOut, UserCog, UserMinus } from "lucide-react";
import { useState } from "react";
import { z } from "zod";
import { api } from "@/api/client.ts";
import { meQuery } from "@/api/queries.ts";
import { useMay } from "@/shell/role.ts";
import { ConfirmDialog } from "@/ui/dialog.tsx";
import { SelectField } from "@/ui/fields.tsx";
import { FormDialog } from "@/ui/form-dialog.tsx";
import { MenuItem, MoreMenu } from "@/ui/menu.tsx";
import { type Column, RowActions, Table } from "@/ui/table.tsx";
import { Time } from "@/ui/time.tsx";
import { LeaveDialog } from "../leave-dialog.tsx";
import { FRAMED } from "../parts.tsx";
import { invitationsQuery, useMe } from "../queries.ts";
import { ROLE_NAMES, ROLE_OPTIONS } from "../roles.ts";

const roleSchema = z.object({ role: z.enum(ROLES) });

function RoleDialog({ member, isSelf, onClose }: { member: Member; isSelf: boolean; onClose(): void }) {
  const client = useQueryClient();
  async function save(json: z.output<typeof roleSchema>) {
    await api.members[":id"].$patch({ param: { id: member.id }, json });
    if (!isSelf || json.role === "admin") return;
    // So that the refresh that follows does not ask for what only admins may see.
    await client.invalidateQueries(meQuery);
    client.removeQueries(invitationsQuery);
  }
  return (
    <FormDialog
      title={isSelf ? "Change your role" : `Change the role of ${member.name}`}
      description={isSelf ? "If you step down, only another admin can undo it." : "It holds at once."}
      onClose={onClose}
      action="Change role"
      schema={roleSchema}
      onSubmit={save}
    >
      <SelectField name="role" label="Role" options={ROLE_OPTIONS} defaultValue={member.role} />
    </FormDialog>
  );
}

function MemberActions({ member }: { member: Member }) {
  const [me, isAdmin] = [useMe(), useMay("admin")];
  const [dialog, setDialog] = useState<"role" | "remove" | "leave">();
  const close = () => setDialog(undefined);
  const isSelf = me?.user?.id === member.id;
  if (!isAdmin && !isSelf) return null;
  return (
    <RowActions>
      <MoreMenu of={member.email}>
        {isAdmin && (
          <MenuItem icon={UserCog} onClick={() => setDialog("role")}>
            Change role…
          </MenuItem>
        )}
        <MenuItem icon={isSelf ? LogOut : UserMinus} danger onClick={() => setDialog(isSelf ? "leave" : "remove")}>
          {isSelf ? "Leave the workspace…" : "Remove…"}
        </MenuItem>
      </MoreMenu>
      {dialog === "role" && <RoleDialog member={member} isSelf={isSelf} onClose={close} />}
      {dialog === "leave" && me && <LeaveDialog workspace={me.workspace} onClose={close} />}
      {dialog === "remove" && (
        <ConfirmDialog
          title={`Remove ${member.name}?`}
          action="Remove"
          onConfirm={() => api.members[":id"].$delete({ param: { id: member.id } })}
          onClose={close}
        >
          {member.email} loses access at once. What they made stays, and their API keys go on working.
        </ConfirmDialog>
      )}
    </RowActions>
  );
}

export function MemberTable({ members }: { members: Member[] }) {
  const myId = useMe()?.user?.id;
  const columns: Column<Member>[] = [
    {
      header: "Name",
      cell: ({ id, name }) => (
        <span title={name}>
          <span className="font-medium">{name}</span> {id === myId && <span className="text-muted">(you)</span>}
        </span>
      ),
    },
    { header: "Email", cell: ({ email }) => <span title={email}>{email}</span> },
    { header: "Role", width: "w-24", cell: ({ role }) => ROLE_NAMES[role] },
    { header: "Joined", width: "w-36", cell: ({ joinedAt }) => <Time at={joinedAt} /> },
    { header: "Actions", hideHeader: true, width: "w-14", cell: (member) => <MemberActions member={member} /> },
  ];
  return (
    <div className={FRAMED}>
      <Table label="Members" columns={columns} rows={members} keyOf={({ id }) => id} />
    </div>
  );
}
