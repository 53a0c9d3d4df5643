"use client";

import { useViewState } from "@/shell/view-state.ts";
import { RunCases } from "./run-cases.tsx";
import { RunList } from "./run-list.tsx";

export default function HistoryPage() {
  const id = useViewState().get("run");
  return id ? <RunCases key={id} id={id} /> : <RunList />;
}
