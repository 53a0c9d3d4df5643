"use client";

import { useMutation, useQuery } from "@tanstack/react-query";
import { Send } from "lucide-react";
import { api, bodyOf } from "@/api/client.ts";
import { paths, withQuery } from "@/shell/paths.ts";
import { useMay } from "@/shell/role.ts";
import { useViewState } from "@/shell/view-state.ts";
import { Button } from "@/ui/button.tsx";
import { Notice } from "@/ui/notice.tsx";
import { Page } from "@/ui/page.tsx";
import { Loaded } from "@/ui/states.tsx";
import { Tabs } from "@/ui/tabs.tsx";
import { StateFilter } from "../deliveries.tsx";
import { MailForm } from "./mail-form.tsx";
import { MailView } from "./mail-view.tsx";
import { Outbox } from "./outbox.tsx";
import { mailSettingsQuery, useStaysInOutbox } from "./queries.ts";

const HERE = paths.configuration("notifications");

function Settings({ readOnly }: { readOnly: boolean }) {
  const settings = useQuery(mailSettingsQuery);
  return (
    <>
      {useStaysInOutbox() && (
        <div className="max-w-4xl px-5 pt-5">
          <Notice tone="info">
            No mail server is set up, so mail stays in the outbox. To send it, start Tarpon with{" "}
            <code className="text-xs">SMTP_URL</code> and <code className="text-xs">MAIL_FROM</code>.
          </Notice>
        </div>
      )}
      <Loaded query={settings} what="the mail settings">
        {(saved) => <MailForm saved={saved} readOnly={readOnly} />}
      </Loaded>
    </>
  );
}

export default function NotificationsPage() {
  const view = useViewState();
  const isAdmin = useMay("admin");
  const [isOutbox, mail] = [view.get("tab") === "outbox", view.get("mail")];
  const test = useMutation({
    mutationFn: () => bodyOf(api.notifications.test.$post()),
    onSuccess: ({ id }) => view.push({ tab: "outbox", mail: id }),
  });
  const tabs = [
    { label: "Settings", href: HERE, current: !isOutbox },
    { label: "Outbox", href: withQuery(HERE, { tab: "outbox" }), current: isOutbox },
  ];
  return (
    <Page
      title="Notifications"
      context={
        isOutbox ? !mail && <StateFilter /> : !isAdmin && <p className="text-muted">Only admins can change these.</p>
      }
      actions={
        isAdmin && (
          <Button icon={Send} busy={test.isPending} onClick={() => test.mutate()}>
            Send a test mail
          </Button>
        )
      }
    >
      <Tabs label="Notifications" tabs={tabs} />
      {/* Hidden and not removed, so that a look at the outbox loses no unsaved change. */}
      <div className={isOutbox ? "hidden" : "contents"}>
        <Settings readOnly={!isAdmin} />
      </div>
      {isOutbox && (mail ? <MailView id={mail} /> : <Outbox />)}
    </Page>
  );
}
