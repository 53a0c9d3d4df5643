import { useEffect, useEffectEvent, useRef, useState, useSyncExternalStore } from "react";
import { ConfirmDialog } from "@/ui/dialog.tsx";

let guards = 0;
const listeners = new Set<() => void>();

function countGuard(change: 1 | -1) {
  guards += change;
  for (const listener of listeners) listener();
}

function subscribe(listener: () => void) {
  listeners.add(listener);
  return () => listeners.delete(listener);
}

export const useHasUnsavedEdits = () =>
  useSyncExternalStore(
    subscribe,
    () => guards > 0,
    () => false,
  );

interface Props {
  /** Such as "trade.csv". */
  what: string;
  /** The query values that name the thing being edited. A change of any other keeps the edits on the screen. */
  identity?: readonly string[];
}

function linkFollowedBy(event: MouseEvent): HTMLAnchorElement | undefined {
  if (event.button !== 0 || event.ctrlKey || event.metaKey || event.shiftKey || event.altKey) return undefined;
  const link = event.target instanceof Element ? event.target.closest("a") : null;
  return link?.href && !link.target && !link.hasAttribute("download") ? link : undefined;
}

/** While it is rendered, a link, Back, Forward, a reload and closing the tab all ask first. */
export function UnsavedGuard({ what, identity = ["id"] }: Props) {
  const [held, setHeld] = useState<{ proceed(): void }>();
  const isAllowed = useRef(false);

  const leaves = useEffectEvent((href: string) => {
    const [from, to] = [new URL(location.href), new URL(href)];
    const isElsewhere = identity.some((name) => from.searchParams.get(name) !== to.searchParams.get(name));
    return !isAllowed.current && (from.pathname !== to.pathname || isElsewhere);
  });

  useEffect(() => {
    const listening = new AbortController();
    const options = { signal: listening.signal, capture: true };
    window.addEventListener("beforeunload", (event) => isAllowed.current || event.preventDefault(), options);
    window.addEventListener(
      "click",
      (event) => {
        const link = linkFollowedBy(event);
        if (!link || !leaves(link.href)) return;
        event.preventDefault();
        event.stopPropagation();
        setHeld({ proceed: () => (link.isConnected ? link.click() : location.assign(link.href)) });
      },
      options,
    );
    // Only the Navigation API can refuse Back, and older browsers lack it.
    window.navigation?.addEventListener(
      "navigate",
      (event) => {
        const { url, key } = event.destination;
        if (event.navigationType !== "traverse" || !event.cancelable || !leaves(url)) return;
        event.preventDefault();
        setHeld({ proceed: () => window.navigation.traverseTo(key) });
      },
      options,
    );
    countGuard(1);
    return () => {
      listening.abort();
      countGuard(-1);
    };
  }, []);

  if (!held) return null;
  async function discard() {
    isAllowed.current = true;
    held?.proceed();
  }
  return (
    <ConfirmDialog
      title="Leave without saving?"
      action="Discard changes"
      onConfirm={discard}
      onClose={() => setHeld(undefined)}
    >
      Your changes to {what} will be lost.
    </ConfirmDialog>
  );
}
