import clsx from "clsx";
import { useEffect, useRef } from "react";
import { useViewState } from "@/shell/view-state.ts";
import { CONTROL } from "@/ui/fields.tsx";

/** A year is typed a digit at a time, and 0002 is not yet one. */
export const isDay = (text: string) => /^[12]\d{3}-\d\d-\d\d$/.test(text);

/** A date box that keeps its day in the address. */
export function ViewDay({ name, label }: { name: string; label: string }) {
  const view = useViewState();
  const day = view.get(name) ?? "";
  const box = useRef<HTMLInputElement>(null);
  // The box keeps its own half-typed date, and follows the address only on Back and Forward.
  useEffect(() => {
    if (box.current && box.current !== document.activeElement) box.current.value = day;
  }, [day]);
  return (
    <label className="flex items-center gap-1.5 text-muted">
      {label}
      <input
        ref={box}
        type="date"
        max="2998-12-31"
        className={clsx(CONTROL, "h-8 px-2 text-ink")}
        onChange={({ target }) => view.replace({ [name]: isDay(target.value) ? target.value : undefined })}
      />
    </label>
  );
}
