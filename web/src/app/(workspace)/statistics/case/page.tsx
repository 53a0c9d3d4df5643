"use client";

import { CASE_TYPES } from "@tarpon/shared/report";
import { History } from "lucide-react";
import { useViewState } from "@/shell/view-state.ts";
import { Page } from "@/ui/page.tsx";
import { EmptyState } from "@/ui/states.tsx";
import { CaseIdForm } from "./case-id-form.tsx";
import { CaseResults } from "./case-results.tsx";

export default function CaseHistoryPage() {
  const view = useViewState();
  const id = view.get("id");
  const repeat = /^\d{1,9}$/.test(view.get("repeat") ?? "") ? Number(view.get("repeat")) : undefined;
  if (id) return <CaseResults which={{ id, type: view.oneOf("type", CASE_TYPES), repeat }} />;
  return (
    <Page title="Case history" context={<CaseIdForm id="" />}>
      <EmptyState icon={History} title="Which case?">
        Type its #id and press Enter, or follow a case's name from any other view.
      </EmptyState>
    </Page>
  );
}
