import type { DraftFault } from "@tarpon/shared/dictionary/editing";
import clsx from "clsx";
import { TONES } from "@/ui/tones.ts";
import { useEditor } from "./editor-state.ts";

export const toneOf = ({ severity }: DraftFault) => (severity === "error" ? "bad" : "warn");

export function FaultIcon({ fault }: { fault: DraftFault }) {
  const { icon: Icon, text } = TONES[toneOf(fault)];
  return <Icon role="img" aria-label={fault.severity} className={clsx("size-3.5 shrink-0", text)} />;
}

/** Beside the name of an entry that has a fault in or beneath it. */
export function FaultMark({ entryKey }: { entryKey: number }) {
  const fault = useEditor().faults.marks?.get(entryKey);
  return (
    fault && (
      <span title={fault.message} className="shrink-0">
        <FaultIcon fault={fault} />
      </span>
    )
  );
}
