import { useQuery } from "@tanstack/react-query";
import { X } from "lucide-react";
import type { ReactNode } from "react";
import { ViewDay } from "@/features/view-day.tsx";
import { ViewSearch } from "@/features/view-search.tsx";
import { useViewState } from "@/shell/view-state.ts";
import { Button } from "@/ui/button.tsx";
import { Select } from "@/ui/fields.tsx";
import { Segmented } from "@/ui/segmented.tsx";
import { namesQuery } from "../queries.ts";
import { dayOf, PERIODS } from "./period.ts";
import { TagChoice } from "./tag-choice.tsx";
import type { Filter } from "./use-filter.ts";

const MATCHES = [
  { value: "any", label: "Any of them" },
  { value: "all", label: "All of them" },
] as const;

function PeriodChoice({ filter }: { filter: Filter }) {
  const view = useViewState();
  const periods = Object.entries(PERIODS).filter(([value]) => value !== "all" || !filter.charted);
  function choose(period: string) {
    const today = dayOf(new Date());
    const from = filter.scope.from ? dayOf(new Date(filter.scope.from)) : today;
    view.push(period === "dates" ? { period, from, to: today } : { period, from: undefined, to: undefined });
  }
  return (
    <>
      <Select
        aria-label="Period"
        className="w-35"
        value={filter.period}
        options={periods.map(([value, label]) => ({ value, label }))}
        onChange={({ target }) => choose(target.value)}
      />
      {filter.period === "dates" && (
        <>
          <ViewDay name="from" label="From" />
          <ViewDay name="to" label="Until" />
        </>
      )}
    </>
  );
}

interface Props {
  filter: Filter;
  withoutTags?: boolean;
  /** In place of the search for matrices. */
  matrixChoice?: ReactNode;
  children?: ReactNode;
}

export function FilterBar({ filter, withoutTags, matrixChoice, children }: Props) {
  const view = useViewState();
  const { matrix, environment, tags, tagMatch } = filter.query;
  const known = useQuery(namesQuery).data?.environments ?? [];
  const environments = [...new Set(environment ? [...known, environment] : known)];
  return (
    <div className="flex min-w-0 flex-1 flex-wrap items-center gap-2">
      <PeriodChoice filter={filter} />
      {matrixChoice ??
        (matrix ? (
          <Button icon={X} title="Show every matrix" onClick={() => view.push({ matrix: undefined })}>
            <span className="max-w-48 truncate">Only {matrix}</span>
          </Button>
        ) : (
          <ViewSearch name="search" label="Matrix" className="w-40" />
        ))}
      <Select
        aria-label="Environment"
        className="w-39"
        value={environment ?? ""}
        options={[
          { value: "", label: "Any environment" },
          ...environments.map((name) => ({ value: name, label: name })),
        ]}
        onChange={({ target }) => view.push({ environment: target.value })}
      />
      {!withoutTags && (
        <TagChoice
          label="Tags"
          none="Any tags"
          joiner={tagMatch === "all" ? " and " : " or "}
          chosen={tags}
          onChange={(tag) => view.replace({ tag })}
        >
          {tags.length > 1 && (
            <Segmented
              label="A run must have"
              value={tagMatch}
              choices={MATCHES}
              onChange={(match) => view.replace({ match })}
            />
          )}
        </TagChoice>
      )}
      {children}
    </div>
  );
}
