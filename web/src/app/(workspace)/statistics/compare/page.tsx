"use client";

import { GitCompareArrows } from "lucide-react";
import { EmptyState, Loaded } from "@/ui/states.tsx";
import { Differences } from "./differences.tsx";
import { SideChoices, useSides } from "./sides.tsx";

const HINTS = {
  runs: "Choose a run for After, and it is compared with its matrix's previous one.",
  tags: "A side has each case's latest result in the runs that have all of its tags.",
  first: "Its matrix has no earlier run in this environment. Choose another run to compare it with.",
};

export default function ComparePage() {
  const sides = useSides();
  const { kind, left, right, runs, awaited } = sides;
  return (
    <Differences left={left} right={right} choices={<SideChoices sides={sides} />}>
      {awaited ? (
        <Loaded query={awaited} what="the runs">
          {() => null}
        </Loaded>
      ) : (
        <EmptyState icon={GitCompareArrows} title={runs.right ? "This is a first run" : "Choose two sides"}>
          {HINTS[runs.right ? "first" : kind]}
        </EmptyState>
      )}
    </Differences>
  );
}
