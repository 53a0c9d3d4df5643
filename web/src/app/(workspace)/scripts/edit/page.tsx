"use client";

import { useQuery } from "@tanstack/react-query";
import { FileQuestion } from "lucide-react";
import { useId, useState } from "react";
import { statusOf } from "@/api/errors.ts";
import { paths } from "@/shell/paths.ts";
import { useViewState } from "@/shell/view-state.ts";
import { ButtonLink } from "@/ui/button.tsx";
import { Page } from "@/ui/page.tsx";
import { EmptyState, Loaded } from "@/ui/states.tsx";
import { startAssistant } from "./assistant/client.ts";
import { Editor } from "./editor.tsx";
import { ADDRESS, type Address, openMatrix } from "./open-matrix.ts";

// Where this is the first page of a visit, that is well before the shell lets it render.
if (typeof window !== "undefined" && location.pathname === paths.editor("")) startAssistant();

const keyOf = (address: Address) => JSON.stringify(ADDRESS.map((name) => address[name]));

export default function EditorPage() {
  const view = useViewState();
  const address: Address = Object.fromEntries(ADDRESS.map((name) => [name, view.get(name)]));
  // A save changes the address to `next`, and the editor stays. Any other change opens a new one.
  const [session, setSession] = useState<{ number: number; at: string; next?: string }>({
    number: 0,
    at: keyOf(address),
  });
  const key = keyOf(address);
  if (key !== session.at) setSession({ number: session.number + (key === session.next ? 0 : 1), at: key });

  function moveTo(id: string, reopens: boolean) {
    // A save can end after the user has left.
    if (location.pathname !== paths.editor("")) return;
    const next = keyOf({ id });
    setSession(({ number, at }) =>
      reopens && at === next ? { number: number + 1, at } : { number, at, next: reopens ? undefined : next },
    );
    view.replace({ ...Object.fromEntries(ADDRESS.map((name) => [name, undefined])), id });
  }

  return (
    <Session
      key={session.number}
      address={address}
      onSaved={(id) => moveTo(id, false)}
      onReopen={(id) => moveTo(id, true)}
    />
  );
}

interface SessionProps {
  address: Address;
  onSaved(id: string): void;
  onReopen(id: string): void;
}

function Session({ address, ...handlers }: SessionProps) {
  const opening = useQuery({
    queryKey: ["editor-session", useId()],
    queryFn: () => openMatrix(address),
    staleTime: "static",
    gcTime: 0,
    structuralSharing: false,
  });
  if (opening.data) return <Editor opened={opening.data} {...handlers} />;
  const status = statusOf(opening.error);
  return (
    <Page title="Test script">
      {status === 404 || status === 400 ? (
        <EmptyState
          icon={FileQuestion}
          title="There is no such test script"
          action={<ButtonLink href={paths.scripts()}>See the test scripts</ButtonLink>}
        >
          It may have been deleted, or belong to another workspace.
        </EmptyState>
      ) : opening.error && address.id && (address.version || address.encoding) ? (
        <EmptyState
          icon={FileQuestion}
          title="Could not open this version"
          action={<ButtonLink href={paths.editor(address.id)}>Open the latest</ButtonLink>}
        >
          {opening.error.message}
        </EmptyState>
      ) : (
        <Loaded query={opening} what="the test script">
          {() => null}
        </Loaded>
      )}
    </Page>
  );
}
