import type { HistoryOrder } from "@tarpon/shared/contracts";
import { useViewState } from "@/shell/view-state.ts";
import { Segmented } from "@/ui/segmented.tsx";

const CHOICES: { value: HistoryOrder | "incomplete"; label: string }[] = [
  { value: "natural", label: "All" },
  { value: "failedFirst", label: "Failed first" },
  { value: "failedOnly", label: "Failed only" },
  { value: "incomplete", label: "Incomplete" },
];

/** Only a run can be incomplete. Its cases are then all shown. */
export function useShowing(of: "runs" | "cases") {
  const view = useViewState();
  const choices = CHOICES.filter(({ value }) => of === "runs" || value !== "incomplete");
  const showing = choices.find(({ value }) => value === view.get("show"))?.value ?? "natural";
  return {
    order: showing === "incomplete" ? "natural" : showing,
    brokenOnly: showing === "incomplete",
    choice: <Segmented label="Show" value={showing} choices={choices} onChange={(show) => view.replace({ show })} />,
  } as const;
}
