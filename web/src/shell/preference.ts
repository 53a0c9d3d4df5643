import { useSyncExternalStore } from "react";

const listeners = new Set<() => void>();
/** Stands in where the browser blocks or has filled its storage. */
const unsaved = new Map<string, string>();

function subscribe(listener: () => void) {
  listeners.add(listener);
  return () => listeners.delete(listener);
}

function read(key: string): string | null {
  try {
    return unsaved.get(key) ?? localStorage.getItem(key);
  } catch {
    return null;
  }
}

export function setPreference(key: string, value: string): void {
  try {
    localStorage.setItem(key, value);
  } catch {
    unsaved.set(key, value);
  }
  for (const listener of listeners) listener();
}

/** A choice that this browser remembers. */
export const usePreference = (key: string) =>
  useSyncExternalStore(
    subscribe,
    () => read(key),
    () => null,
  );
