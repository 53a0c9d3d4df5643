"use client";

import { useViewState } from "@/shell/view-state.ts";
import { BugCases } from "./bug-cases.tsx";
import { BugList } from "./bug-list.tsx";

export default function BugsPage() {
  const view = useViewState();
  const key = view.get("bug");
  if (!key) return <BugList />;
  return <BugCases bug={{ key, subject: view.get("subject") ?? "", categories: view.all("category") }} />;
}
