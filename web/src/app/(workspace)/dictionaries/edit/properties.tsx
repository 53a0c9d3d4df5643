import type { DraftFault } from "@tarpon/shared/dictionary/editing";
import clsx from "clsx";
import { type ComponentProps, type ReactNode, useId } from "react";
import { CONTROL } from "@/ui/fields.tsx";
import { Notice } from "@/ui/notice.tsx";
import { toneOf } from "./fault-marks.tsx";

// The parts that the inspector is made of.

const LISTED_FAULTS = 5;

export function InspectorFrame({ title, tools, children }: { title: string; tools?: ReactNode; children: ReactNode }) {
  return (
    <section aria-label="Properties" className="@container flex min-h-0 flex-1 flex-col">
      <div className="flex h-9 shrink-0 items-center gap-0.5 border-b pr-2 pl-4">
        <h2 className="mr-auto truncate font-semibold">{title}</h2>
        {tools}
      </div>
      <div className="flex-1 overflow-y-auto p-4">
        <div className="flex max-w-7xl flex-col gap-4">{children}</div>
      </div>
    </section>
  );
}

export function FaultNotices({ faults }: { faults: readonly DraftFault[] }) {
  if (faults.length === 0) return null;
  return (
    <div className="flex flex-col gap-1">
      {faults.slice(0, LISTED_FAULTS).map((fault) => (
        <Notice key={`${fault.constantKey} ${fault.message}`} tone={toneOf(fault)}>
          {fault.message}
        </Notice>
      ))}
      {faults.length > LISTED_FAULTS && <p className="text-muted">and {faults.length - LISTED_FAULTS} more</p>}
    </div>
  );
}

export const PROPERTY_GRID = "grid grid-cols-[5rem_minmax(0,1fr)] items-start gap-x-3 gap-y-2";
export const PROPERTY_NAME = "py-1.5 text-muted";

type TextProps = Omit<ComponentProps<"input"> & ComponentProps<"textarea">, "onChange" | "ref"> & {
  label: string;
  multiline?: boolean;
  onChange(text: string): void;
};

/** A label and its box, as a row of a `PROPERTY_GRID`. */
export function TextProperty({ label, multiline, onChange, ...control }: TextProps) {
  const madeId = useId();
  const Control = multiline ? "textarea" : "input";
  return (
    <>
      <label htmlFor={control.id ?? madeId} className={PROPERTY_NAME}>
        {label}
      </label>
      <Control
        id={madeId}
        autoComplete="off"
        spellCheck={multiline ?? false}
        {...control}
        onChange={({ currentTarget }: { currentTarget: { value: string } }) => onChange(currentTarget.value)}
        className={clsx(
          CONTROL,
          "px-2.5 read-only:border-line read-only:bg-panel",
          multiline ? "field-sizing-content max-h-48 min-h-8 resize-none py-1.25" : "h-8",
        )}
      />
    </>
  );
}

interface SectionProps {
  title: string;
  count: number;
  action?: ReactNode;
  children?: ReactNode;
}

export function PropertySection({ title, count, action, children }: SectionProps) {
  return (
    <section aria-label={title} className="min-w-0">
      <div className="flex h-7.5 items-center gap-2">
        <h3 className="font-semibold">{title}</h3>
        <span className="mr-auto text-muted text-xs tabular-nums">{count || "none"}</span>
        {action}
      </div>
      {children}
    </section>
  );
}
