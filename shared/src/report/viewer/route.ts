import { useMemo, useSyncExternalStore } from "react";

const KEYS = [
  // The list of cases
  "find",
  "status",
  "sort",
  "problem",
  // What is open
  "case",
  "tab",
  "item",
  "similar",
  "message",
  "explains",
  // The list of actions, messages or events
  "q",
  "only",
  "service",
  "ends",
  // The details
  "fields",
  "raw",
] as const;

/** The whole view, as the URL's hash holds it. A value may be anything that someone typed there. */
export type Route = { [Key in (typeof KEYS)[number]]?: string };

export function parseRoute(hash: string): Route {
  const query = new URLSearchParams(hash.replace(/^#/, ""));
  return Object.fromEntries(KEYS.flatMap((key) => (query.get(key) ? [[key, query.get(key)]] : [])));
}

export function formatRoute(route: Route): string {
  return `#${new URLSearchParams(KEYS.flatMap((key) => (route[key] ? [[key, route[key]]] : [])))}`;
}

/** `item` counts from 1, as people do. */
export const toItem = (position: number | undefined): Route => ({
  item: position === undefined ? undefined : String(position + 1),
  similar: undefined,
  message: undefined,
});

export const toTab = (tab?: string): Route => ({
  ...toItem(undefined),
  tab,
  explains: undefined,
  q: undefined,
  only: undefined,
  service: undefined,
});

/** Order 0 is the run as a whole. */
export const toCase = (order: number, tab?: string): Route => ({
  ...toTab(tab),
  case: order ? String(order) : undefined,
});

const listeners = new Set<() => void>();

function subscribe(listener: () => void): () => void {
  listeners.add(listener);
  addEventListener("hashchange", listener);
  return () => {
    listeners.delete(listener);
    removeEventListener("hashchange", listener);
  };
}

/** Typing and arrow keys `replace`, so that Back undoes a click and not a keystroke. */
export function navigate(change: Route, how: "push" | "replace" = "push"): void {
  const hash = formatRoute({ ...parseRoute(location.hash), ...change });
  if (hash === (location.hash || "#")) return;
  history[how === "push" ? "pushState" : "replaceState"](history.state, "", hash);
  for (const listener of listeners) listener();
}

export function useRoute(): Route {
  const hash = useSyncExternalStore(
    subscribe,
    () => location.hash,
    () => "",
  );
  return useMemo(() => parseRoute(hash), [hash]);
}
