import { useInfiniteQuery } from "@tanstack/react-query";
import type { ComparisonSide } from "@tarpon/shared/contracts";
import { ArrowLeftRight } from "lucide-react";
import { useViewState } from "@/shell/view-state.ts";
import { IconButton } from "@/ui/button.tsx";
import { Segmented } from "@/ui/segmented.tsx";
import { TagChoice } from "../filters/tag-choice.tsx";
import { historyQuery } from "../queries.ts";
import { RunChoice } from "./run-choice.tsx";

const KINDS = [
  { value: "runs", label: "Runs" },
  { value: "tags", label: "Tag sets" },
] as const;

function useFirstRun(request: Parameters<typeof historyQuery>[0], enabled: boolean) {
  const query = useInfiniteQuery({ ...historyQuery({ ...request, limit: 1 }), enabled });
  return { run: enabled ? query.data?.items[0] : undefined, query };
}

/** What the address compares. A later run alone is compared with the previous one of its matrix and environment. */
export function useSides() {
  const view = useViewState();
  const kind = view.oneOf("of", ["runs", "tags"]);
  const [leftId, rightId] = kind === "runs" ? [view.get("left"), view.get("right")] : [];
  const later = useFirstRun({ runId: rightId }, Boolean(rightId));
  const { matrix, environment, ranAt } = later.run ?? {};
  const earlier = useFirstRun(
    leftId ? { runId: leftId } : { matrix, environment: environment ?? undefined, to: ranAt },
    Boolean(leftId ?? later.run),
  );
  function sideOf(runId: string | undefined, tags: string[]): ComparisonSide | undefined {
    if (kind === "tags") return tags.length > 0 ? { tags } : undefined;
    return runId ? { runId } : undefined;
  }
  return {
    kind,
    left: sideOf(leftId ?? earlier.run?.id, view.all("leftTag")),
    right: sideOf(rightId, view.all("rightTag")),
    runs: { left: earlier.run, right: later.run },
    /** The look-up that has yet to say which runs are meant. */
    awaited: [later.query, earlier.query].find(({ isEnabled, data }) => isEnabled && !data),
  };
}
export type Sides = ReturnType<typeof useSides>;

export function SideChoices({ sides: { kind, runs } }: { sides: Sides }) {
  const view = useViewState();
  const choiceOf = (side: "left" | "right", label: string) => (
    <>
      <span className="text-muted">{label}</span>
      {kind === "runs" ? (
        <RunChoice
          label={label}
          run={runs[side]}
          like={runs[side === "left" ? "right" : "left"]?.matrix}
          onChange={(id) => view.push({ [side]: id })}
        />
      ) : (
        <TagChoice
          label={label}
          none="Choose tags"
          joiner=" and "
          chosen={view.all(`${side}Tag`)}
          onChange={(tags) => view.replace({ [`${side}Tag`]: tags })}
        />
      )}
    </>
  );
  const swap = () =>
    view.push(
      kind === "runs"
        ? { left: runs.right?.id, right: runs.left?.id }
        : { leftTag: view.all("rightTag"), rightTag: view.all("leftTag") },
    );
  return (
    <div className="flex min-w-0 flex-1 flex-wrap items-center gap-2">
      <Segmented label="Compare" value={kind} choices={KINDS} onChange={(of) => view.push({ of })} />
      {choiceOf("left", "Before")}
      <IconButton icon={ArrowLeftRight} label="Swap the sides" onClick={swap} />
      {choiceOf("right", "After")}
    </div>
  );
}
