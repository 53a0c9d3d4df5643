import clsx from "clsx";
import type { ReactNode } from "react";
import { Link } from "./link.tsx";

export interface Tab {
  label: string;
  href: string;
  current: boolean;
  /** After the label: a count, or a mark. */
  note?: ReactNode;
}

/** Links, so that each tab has a URL. */
export function Tabs({ label, tabs, className }: { label: string; tabs: readonly Tab[]; className?: string }) {
  return (
    <nav aria-label={label} className={clsx("flex h-9 shrink-0 overflow-x-auto border-b px-2", className)}>
      {tabs.map((tab) => (
        <Link
          key={tab.label}
          href={tab.href}
          aria-current={tab.current ? "page" : undefined}
          className="flex shrink-0 items-center gap-1.5 border-transparent border-y-2 px-3 font-medium text-muted -outline-offset-4 hover:text-ink aria-[current]:border-b-accent aria-[current]:text-ink"
        >
          {tab.label}
          {tab.note !== undefined && <span className="font-normal text-muted text-xs tabular-nums">{tab.note}</span>}
        </Link>
      ))}
    </nav>
  );
}
