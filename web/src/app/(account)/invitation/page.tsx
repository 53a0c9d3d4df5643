"use client";

import { useQuery } from "@tanstack/react-query";
import { api, bodyOf } from "@/api/client.ts";
import { meQuery } from "@/api/queries.ts";
import { paths } from "@/shell/paths.ts";
import { ErrorNotice } from "@/ui/notice.tsx";
import { AccountCard } from "../account-card.tsx";
import { CutLink, useLinkToken } from "../link-token.tsx";
import { JoinForm } from "./join-form.tsx";

function Offer({ token }: { token: string }) {
  const me = useQuery(meQuery);
  const offer = useQuery({
    queryKey: ["invitation", token],
    queryFn: () => bodyOf(api.auth["read-invitation"].$post({ json: { token } })),
    // Accepting uses it up, and the refresh that follows every change would then show an error.
    staleTime: "static",
  });
  const error = offer.error ?? me.error;
  if (error) return <ErrorNotice error={error} />;
  if (!offer.data || me.isPending) return <p className="text-muted">Reading the invitation…</p>;
  const { invitedBy, email, workspace, role } = offer.data;
  return (
    <div className="flex flex-col gap-4">
      <p className="wrap-anywhere">
        {invitedBy} invites {email} to <strong className="font-semibold">{workspace}</strong>, with the {role} role.
      </p>
      <JoinForm token={token} offer={offer.data} isSignedIn={me.data?.user?.email === email} />
    </div>
  );
}

export default function InvitationPage() {
  const token = useLinkToken();
  return (
    <AccountCard
      title="Join a workspace"
      alternative={
        <a className="link" href={paths.welcome()}>
          Go to Tarpon without joining
        </a>
      }
    >
      {token === "" && <CutLink />}
      {token && <Offer token={token} />}
    </AccountCard>
  );
}
