import { useMutation, useQuery } from "@tanstack/react-query";
import type { WholeMail } from "@tarpon/shared/contracts";
import { RotateCw } from "lucide-react";
import { api } from "@/api/client.ts";
import { useMay } from "@/shell/role.ts";
import { Button } from "@/ui/button.tsx";
import { Loaded } from "@/ui/states.tsx";
import { Time } from "@/ui/time.tsx";
import { toast } from "@/ui/toasts.tsx";
import { lastWordOf, NextAttempt } from "../deliveries.tsx";
import { CopyBadge } from "./outbox.tsx";
import { mailQuery } from "./queries.ts";

function Copy({ copy }: { copy: WholeMail["deliveries"][number] }) {
  return (
    <li className="wrap-anywhere grid grid-cols-[6.5rem_1fr] items-baseline px-3 py-1.5">
      <span>
        <CopyBadge copy={copy} />
      </span>
      <span>
        <span className="mr-3">{copy.recipient}</span>
        {copy.state !== "delivered" && <span className="text-muted">{lastWordOf(copy)}</span>}
        {copy.nextAttemptAt && copy.attempts.length > 0 && (
          <span className="block text-muted">
            Next attempt <NextAttempt at={copy.nextAttemptAt} />
          </span>
        )}
      </span>
    </li>
  );
}

export function MailView({ id }: { id: string }) {
  const mail = useQuery(mailQuery(id));
  const isAdmin = useMay("admin");
  const resend = useMutation({
    mutationFn: () => api.notifications.mails[":id"].resend.$post({ param: { id } }),
    onSuccess: () => toast.done("Tried the mail again."),
  });
  return (
    <Loaded query={mail} what="the mail">
      {({ subject, createdAt, deliveries, html }) => (
        <div className="flex w-full max-w-5xl flex-1 flex-col gap-3 p-5">
          <div className="flex items-start justify-between gap-4">
            <div className="min-w-0">
              <h2 className="wrap-anywhere font-semibold">{subject}</h2>
              <Time at={createdAt} />
            </div>
            {isAdmin && (
              <Button icon={RotateCw} busy={resend.isPending} onClick={() => resend.mutate()}>
                Send again
              </Button>
            )}
          </div>
          <ul aria-label="Recipients" className="divide-y rounded-md border">
            {deliveries.map((copy) => (
              <Copy key={copy.id} copy={copy} />
            ))}
          </ul>
          <iframe
            title="The mail, as its recipients see it"
            srcDoc={html}
            sandbox="allow-popups allow-popups-to-escape-sandbox"
            className="min-h-80 w-full flex-1 rounded-md border"
          />
        </div>
      )}
    </Loaded>
  );
}
