import { useEffect, useEffectEvent, useRef, useState } from "react";
import { useViewState } from "./view-state.ts";

type Changes = Record<string, string | undefined>;

const QUIET_MILLIS = 200;

/**
 * `useViewState` for values that change with every key, such as a search or a cursor. They come back at once, and
 * reach the address after a pause: browsers limit how often it may be rewritten.
 */
export function useQuickViewState() {
  const view = useViewState();
  const [pending, setPending] = useState<Changes>();
  const hasArrived = Object.entries(pending ?? {}).every(([name, value]) => view.get(name) === (value || undefined));
  // Not while rendering: if Back discards that render, React takes the state for cleared and ignores the next clearing.
  useEffect(() => {
    if (pending && hasArrived) setPending((latest) => (latest === pending ? undefined : latest));
  }, [pending, hasArrived]);

  // What was pushed is in the address already. Writing it again after Back would overwrite the earlier entry.
  const pushed = useRef<Changes>(undefined);
  const flush = useEffectEvent(() => pending && pending !== pushed.current && view.replace(pending));
  useEffect(() => {
    if (!pending) return;
    const listening = new AbortController();
    const timer = setTimeout(() => flush(), QUIET_MILLIS);
    // Before a link is followed: rewriting the address afterwards would call the navigation off.
    const flushForLink = ({ target }: MouseEvent) => {
      if (!(target instanceof Element && target.closest("a"))) return;
      clearTimeout(timer);
      flush();
    };
    window.addEventListener("click", flushForLink, { signal: listening.signal, capture: true });
    window.addEventListener("popstate", () => setPending(undefined), { signal: listening.signal });
    return () => {
      clearTimeout(timer);
      listening.abort();
    };
  }, [pending]);

  return {
    get: (name: string) => (pending && name in pending ? pending[name] || undefined : view.get(name)),
    hrefWith: (changes: Changes) => view.hrefWith({ ...pending, ...changes }),
    replace: (changes: Changes) => setPending((earlier) => ({ ...earlier, ...changes })),
    push(changes: Changes) {
      if (pending) view.replace(pending);
      view.push(changes);
      pushed.current = { ...pending, ...changes };
      setPending(pushed.current);
    },
  };
}
export type QuickViewState = ReturnType<typeof useQuickViewState>;
