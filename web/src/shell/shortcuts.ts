import { useEffect, useEffectEvent } from "react";

export function useKeys(listener: (event: KeyboardEvent) => void) {
  const onKey = useEffectEvent(listener);
  useEffect(() => {
    const listening = new AbortController();
    window.addEventListener("keydown", (event) => onKey(event), { signal: listening.signal });
    return () => listening.abort();
  }, []);
}

const TAKES_KEYS = "input, textarea, select, [contenteditable], [role=grid], [role=dialog], [role=alertdialog]";

export function useSearchShortcut() {
  useKeys((event) => {
    if (event.key !== "/" || event.defaultPrevented) return;
    if (event.target instanceof Element && event.target.closest(TAKES_KEYS)) return;
    const box = document.querySelector<HTMLElement>('main :is(input[type=search], [aria-keyshortcuts="/"])');
    if (!box) return;
    event.preventDefault();
    box.focus();
    if (box instanceof HTMLInputElement) box.select();
  });
}

/** A page's shortcuts should wait while a dialog is open. A toast is a dialog too, but is never marked open. */
export const isInDialog = () => document.querySelector(":is([role=dialog], [role=alertdialog])[data-open]") !== null;

/** Ctrl or ⌘ with `key`, such as "s" or "Enter", in place of what the browser would do. */
export function useCommandKey(key: string, act: () => void) {
  useKeys((event) => {
    if (!(event.ctrlKey || event.metaKey) || event.shiftKey || event.altKey || event.key !== key) return;
    event.preventDefault();
    act();
  });
}
