import { formatDuration } from "@tarpon/shared/report";
import type { ReactNode } from "react";

// Charts are SVG whose colours are the theme's variables, so they follow a change of theme without being drawn again.

/** Fills its frame. The keyboard has the table instead. */
export const CLICKABLE = {
  responsive: true,
  accessibilityLayer: false,
  // A click opens what the pointer last moved over, and a tap leaves no time between the two.
  throttledEvents: [],
  style: { width: "100%", height: "100%", cursor: "pointer" },
} as const;

export const AXIS = {
  tick: { fill: "var(--color-muted)", fontSize: 12 },
  tickLine: false,
  axisLine: { stroke: "var(--color-edge)" },
} as const;

export const VALUE_AXIS = { ...AXIS, axisLine: false, width: "auto", niceTicks: "snap125" } as const;

export const GRID = { vertical: false, stroke: "var(--color-line)" } as const;

export const formatSecondsTick = (seconds: number) =>
  seconds === 0
    ? "0"
    : formatDuration(seconds)
        .replace(/ 0 (s|min)$|\.0(?= )/, "")
        .replaceAll(" ", "\u00a0");

export function ChartTip({ title, children }: { title: string; children: ReactNode }) {
  return (
    <div className="rounded-md border bg-raised px-2.5 py-1.5 text-xs tabular-nums shadow-float">
      <p className="font-medium">{title}</p>
      {children}
    </div>
  );
}

interface FrameProps {
  /** What the picture shows. The same figures are always in a table too. */
  label: string;
  legend?: readonly { label: string; mark: ReactNode }[];
  className: string;
  children: ReactNode;
}

/** `mark` is SVG within 12 by 12. */
export function ChartFrame({ label, legend = [], className, children }: FrameProps) {
  return (
    <div className="flex shrink-0 flex-col gap-1">
      <div role="img" aria-label={label} className={`select-none **:outline-none ${className}`}>
        {children}
      </div>
      <div aria-hidden className="flex flex-wrap justify-center gap-x-4 text-muted text-xs empty:hidden">
        {legend.map((entry) => (
          <span key={entry.label} className="flex items-center gap-1.5">
            <svg aria-hidden="true" className="size-3 overflow-visible">
              {entry.mark}
            </svg>
            {entry.label}
          </span>
        ))}
      </div>
    </div>
  );
}
