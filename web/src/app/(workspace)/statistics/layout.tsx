"use client";

import { usePathname } from "next/navigation";
import type { ReactNode } from "react";
import { paths, type StatisticsView } from "@/shell/paths.ts";
import { useViewState } from "@/shell/view-state.ts";
import { Tabs } from "@/ui/tabs.tsx";
import { FILTER_NAMES } from "./filters/use-filter.ts";

const VIEWS: [StatisticsView, string][] = [
  ["overview", "Overview"],
  ["newly-failing", "Newly failing"],
  ["flaky", "Flaky"],
  ["history", "Run history"],
  ["case", "Case history"],
  ["compare", "Compare"],
  ["bugs", "Known bugs"],
  ["durations", "Durations"],
  ["coverage", "Coverage"],
  ["dimensions", "By tag"],
  ["tags", "Tags and groups"],
];

export default function StatisticsLayout({ children }: { children: ReactNode }) {
  const path = usePathname();
  const view = useViewState();
  const filter = Object.fromEntries(FILTER_NAMES.map((name) => [name, view.all(name)]));
  const tabs = VIEWS.map(([name, label]) => ({
    label,
    href: paths.statistics(name, filter),
    current: path === paths.statistics(name),
  }));
  return (
    <>
      <Tabs label="Statistics" tabs={tabs} />
      {children}
    </>
  );
}
