"use client";

import { useQuery } from "@tanstack/react-query";
import { type ReactNode, useEffect } from "react";
import { showWorkspace } from "@/api/client.ts";
import { meQuery } from "@/api/queries.ts";
import { AccountMenu } from "@/shell/account-menu.tsx";
import { Logo } from "@/shell/logo.tsx";
import { Navigation } from "@/shell/navigation.tsx";
import { paths } from "@/shell/paths.ts";
import { useSearchShortcut } from "@/shell/shortcuts.ts";
import { useHasUnsavedEdits } from "@/shell/unsaved-guard.tsx";
import { Link } from "@/ui/link.tsx";
import { Notice } from "@/ui/notice.tsx";
import { Loaded } from "@/ui/states.tsx";

function leaveForSignIn() {
  const here = location.href.slice(location.origin.length);
  location.replace(paths.signIn(here === paths.welcome() ? undefined : here));
}

/** The frame of every page that needs a session. Its pages render only in the browser, once there is one. */
export default function WorkspaceLayout({ children }: { children: ReactNode }) {
  const me = useQuery(meQuery);
  const signedOut = me.data === null;
  const holdsEdits = useHasUnsavedEdits();
  const mustLeave = signedOut && !holdsEdits;
  useEffect(() => {
    // Edits that have just been saved mean a new session, begun on another tab.
    if (mustLeave) me.refetch().then(({ data }) => data || leaveForSignIn());
  }, [mustLeave, me.refetch]);
  const workspaceId = me.data?.workspace.id;
  useEffect(() => {
    if (workspaceId) showWorkspace(workspaceId);
  }, [workspaceId]);

  useSearchShortcut();

  if (mustLeave) return null;
  return (
    <div className="flex h-dvh flex-col">
      <a href="#main" className="fixed top-1.5 left-2 z-10 not-focus:sr-only rounded-md bg-raised px-3 py-1.5">
        Skip to the content
      </a>
      <header className="flex h-11 shrink-0 items-center gap-5 border-b bg-panel pr-2 pl-5">
        <Link href={paths.welcome()} aria-label="Tarpon: start" className="rounded">
          <Logo />
        </Link>
        <Navigation />
        {me.data && <AccountMenu me={me.data} />}
      </header>
      {signedOut && (
        <Notice tone="warn">
          Your session has ended.{" "}
          <a className="link" href={paths.signIn()} target="_blank" rel="noopener">
            Sign in on another tab
          </a>
          , then come back and save your changes.
        </Notice>
      )}
      <main id="main" className="flex min-h-0 flex-1 flex-col">
        <Loaded query={me} what="your workspace">
          {() => children}
        </Loaded>
      </main>
    </div>
  );
}
