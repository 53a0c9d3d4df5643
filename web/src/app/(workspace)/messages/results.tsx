import { useQuery } from "@tanstack/react-query";
import type { FoundMessage } from "@tarpon/shared/contracts";
import type { Subject } from "@tarpon/shared/query";
import { SearchX } from "lucide-react";
import { type ReactNode, useEffect, useRef, useState } from "react";
import { useViewState } from "@/shell/view-state.ts";
import { Button } from "@/ui/button.tsx";
import { Split } from "@/ui/split.tsx";
import { EmptyState, Loaded } from "@/ui/states.tsx";
import { MessageDetail } from "./detail/message-detail.tsx";
import { MessageList } from "./list/message-list.tsx";
import { addressOf, messageQuery } from "./queries.ts";
import type { Vocabulary } from "./query/vocabulary.ts";

/** Browsers refuse a page that rewrites its address as fast as a held key repeats. */
const ADDRESS_MILLIS = 300;

/** The open message. It stays open when the list no longer holds it, and a link to it works whatever has come since. */
function useSelection() {
  const view = useViewState();
  const linked = view.get("message");
  const [picked, setPicked] = useState<FoundMessage>();
  const [followed, setFollowed] = useState(linked);
  const written = useRef<string>(undefined);
  if (followed !== linked) {
    setFollowed(linked);
    if (linked !== written.current) setPicked(undefined);
  }
  const timer = useRef<ReturnType<typeof setTimeout>>(undefined);
  useEffect(() => () => clearTimeout(timer.current), []);

  function select(message?: FoundMessage) {
    const write = () => {
      written.current = message && addressOf(message);
      view.replace({ message: written.current });
    };
    clearTimeout(timer.current);
    setPicked(message);
    if (message && picked) timer.current = setTimeout(write, ADDRESS_MILLIS);
    else write();
  }

  const fetched = useQuery({ ...messageQuery(linked ?? ""), enabled: linked !== undefined && !picked });
  const query = picked ? { data: picked, error: null, refetch: fetched.refetch } : fetched;
  return { isOpen: Boolean(picked ?? linked), query, select };
}

interface Props {
  messages: readonly FoundMessage[];
  /** In place of a list with no rows. */
  empty: ReactNode;
  vocabulary: Vocabulary;
  onFilter(subject: Subject, text: string): void;
}

export function Results({ messages, empty, vocabulary, onFilter }: Props) {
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
            <MessageList messages={messages} selectedKey={query.data?.key} vocabulary={vocabulary} onSelect={select} />
          ) : (
            empty
          )
        }
        second={isOpen && detail}
      />
    </div>
  );
}
