import type { Run } from "@tarpon/shared/contracts";
import { GitCompareArrows, History, ListChecks } from "lucide-react";
import { paths } from "@/shell/paths.ts";
import { ButtonLink } from "@/ui/button.tsx";

const LOOK = { size: "small", variant: "quiet" } as const;

export function RunStatistics({ run: { id } }: { run: Run }) {
  return (
    <>
      <ButtonLink
        {...LOOK}
        icon={GitCompareArrows}
        href={paths.statistics("compare", { right: id })}
        title="Compare with this matrix's previous run"
      >
        Compare
      </ButtonLink>
      <ButtonLink
        {...LOOK}
        icon={History}
        href={paths.statistics("history", { run: id })}
        title="Review its cases, and see how each did in other runs"
      >
        Case history
      </ButtonLink>
      <ButtonLink
        {...LOOK}
        icon={ListChecks}
        href={paths.statistics("coverage", { run: id })}
        title="What it sent, saw and checked, and how long the replies took"
      >
        Coverage
      </ButtonLink>
    </>
  );
}
