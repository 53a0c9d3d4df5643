import { MAX_NAME_LENGTH } from "@tarpon/shared/contracts";
import { useEffect, useEffectEvent, useState } from "react";
import { useViewState } from "@/shell/view-state.ts";
import { SearchBox } from "@/ui/fields.tsx";

const PAUSE_MILLIS = 200;

/** A search box that keeps its text in the address, once the typing pauses, and follows the address otherwise. */
export function ViewSearch({ name, label, className }: { name: string; label: string; className?: string }) {
  const view = useViewState();
  const kept = view.get(name) ?? "";
  const [typed, setTyped] = useState(kept);
  const keep = useEffectEvent((text: string) => text !== kept && view.replace({ [name]: text }));
  const follow = useEffectEvent((text: string) => {
    // The address may only be catching up with text that has since grown.
    if (document.activeElement?.getAttribute("name") !== name && text !== typed.trim()) setTyped(text);
  });
  useEffect(() => {
    const timer = setTimeout(() => keep(typed.trim()), PAUSE_MILLIS);
    return () => clearTimeout(timer);
  }, [typed]);
  useEffect(() => follow(kept), [kept]);
  return (
    <SearchBox
      name={name}
      label={label}
      className={className}
      maxLength={MAX_NAME_LENGTH}
      autoComplete="off"
      value={typed}
      onChange={setTyped}
    />
  );
}
