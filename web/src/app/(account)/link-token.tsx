import { useSyncExternalStore } from "react";
import { Notice } from "@/ui/notice.tsx";

function onHashChange(notify: () => void) {
  addEventListener("hashchange", notify);
  return () => removeEventListener("hashchange", notify);
}

/** The secret of a mailed link, which is in its fragment. Undefined until the page is in a browser. */
export const useLinkToken = () =>
  useSyncExternalStore(
    onHashChange,
    () => location.hash.slice(1),
    () => undefined,
  );

export const CutLink = () => <Notice tone="bad">This link is cut short. Copy the whole of it from the mail.</Notice>;
