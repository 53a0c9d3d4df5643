import type { CaseRun } from "@tarpon/shared/contracts";
import { useQuickViewState } from "@/shell/quick-view-state.ts";

export const keyOfCase = ({ run, order }: CaseRun) => `${run.number}.${order}`;

/** The row whose case is open in the side panel, and what a table needs to choose it. */
export function useOpenRow<Row>(rows: readonly Row[] | undefined, caseOf: (row: Row) => CaseRun) {
  const view = useQuickViewState();
  const keyOf = (row: Row) => keyOfCase(caseOf(row));
  const row = rows?.find((each) => keyOf(each) === view.get("open"));
  return {
    row,
    close: () => view.replace({ open: undefined }),
    table: {
      keyOf,
      selectedKey: row && keyOf(row),
      onSelect: (chosen: Row) => view.replace({ open: keyOf(chosen) }),
    },
  };
}
