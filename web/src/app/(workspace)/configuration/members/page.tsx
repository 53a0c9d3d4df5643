"use client";

import { useQuery } from "@tanstack/react-query";
import { ROLES } from "@tarpon/shared/contracts";
import { UserPlus } from "lucide-react";
import { useState } from "react";
import { useMay } from "@/shell/role.ts";
import { Button } from "@/ui/button.tsx";
import { Page } from "@/ui/page.tsx";
import { Loaded } from "@/ui/states.tsx";
import { Section, Sections } from "../parts.tsx";
import { membersQuery } from "../queries.ts";
import { ROLE_NAMES, ROLE_RIGHTS } from "../roles.ts";
import { Invitations } from "./invitations.tsx";
import { InviteDialog, type Invitee } from "./invite-dialog.tsx";
import { MemberTable } from "./member-table.tsx";

const RIGHTS = ROLES.map((role) => `${ROLE_NAMES[role]}: ${ROLE_RIGHTS[role]}.`).join(" ");

export default function MembersPage() {
  const members = useQuery(membersQuery);
  const isAdmin = useMay("admin");
  const [invitee, setInvitee] = useState<Invitee>();
  return (
    <Page
      title="Members"
      actions={
        isAdmin && (
          <Button variant="primary" icon={UserPlus} onClick={() => setInvitee({ email: "", role: "tester" })}>
            Invite
          </Button>
        )
      }
    >
      <Loaded query={members} what="the members">
        {(rows) => (
          <Sections>
            <Section title="In this workspace" note={RIGHTS}>
              <MemberTable members={rows} />
            </Section>
            {isAdmin && <Invitations onRenew={setInvitee} />}
          </Sections>
        )}
      </Loaded>
      {invitee && <InviteDialog invitee={invitee} onClose={() => setInvitee(undefined)} />}
    </Page>
  );
}
