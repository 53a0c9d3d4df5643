import { useQuery } from "@tanstack/react-query";
import type { FoundMessage } from "@tarpon/shared/contracts";
import type { Subject } from "@tarpon/shared/query";
import { SearchX } from "lucide-react";
import { type ReactNode, useRef, useState } from "react";
import { useQuickViewState } from "@/shell/quick-view-state.ts";
import { Button } from "@/ui/button.tsx";
import { Split } from "@/ui/split.tsx";
import { EmptyState, Loaded } from "@/ui/states.tsx";
import { MessageDetail } from "./detail/message-detail.tsx";
import { MessageList } from "./list/message-list.tsx";
import type { Ticks } from "./list/ticks.tsx";
import { addressOf, messageQuery } from "./queries.ts";
import type { Vocabulary } from "./query/vocabulary.ts";

/** The open message. It stays open when the list no longer holds it, and a link to it works whatever has come since. */
function useSelection() {
  const view = useQuickViewState();
  const address = view.get("message");
  const [picked, setPicked] = useState<FoundMessage>();
  const isAtHand = picked !== undefined && addressOf(picked) === address;
  const fetched = useQuery({ ...messageQuery(address ?? ""), enabled: address !== undefined && !isAtHand });

  function select(message?: FoundMessage) {
    setPicked(message);
    view.replace({ message: message && addressOf(message) });
  }

  const query = isAtHand ? { data: picked, error: null, refetch: fetched.refetch } : fetched;
  return { isOpen: address !== undefined, query, select };
}

interface Props {
  messages: readonly FoundMessage[];
  /** In place of a list with no rows. */
  empty: ReactNode;
  vocabulary: Vocabulary;
  /** Absent for a reader who may not record a test. */
  ticks?: Ticks;
  onFilter(subject: Subject, text: string): void;
}

export function Results({ messages, empty, vocabulary, ticks, onFilter }: Props) {
  const { isOpen, query, select } = useSelection();
  const list = useRef<HTMLDivElement>(null);

  function close() {
    select(undefined);
    list.current?.querySelector("section")?.focus();
  }

  const detail = (
    <Loaded query={query} what="the message">
      {(message) =>
        message ? (
          <MessageDetail message={message} vocabulary={vocabulary} onFilter={onFilter} onClose={close} />
        ) : (
          <EmptyState icon={SearchX} title="No such message" action={<Button onClick={close}>Close</Button>}>
            It may have been cleaned up, or belong to another workspace.
          </EmptyState>
        )
      }
    </Loaded>
  );
  return (
    // biome-ignore lint/a11y/noStaticElementInteractions: it only hears Escape from the controls within
    <div ref={list} className="flex min-h-0 flex-1" onKeyDown={({ key }) => key === "Escape" && isOpen && close()}>
      <Split
        label="the list of messages"
        firstSize="64%"
        first={
          messages.length > 0 ? (
            <MessageList
              messages={messages}
              selectedKey={query.data?.key}
              vocabulary={vocabulary}
              ticks={ticks}
              onSelect={select}
            />
          ) : (
            empty
          )
        }
        second={isOpen && detail}
      />
    </div>
  );
}
