"use client";

import { useQuery } from "@tanstack/react-query";
import { FolderTree, SearchX } from "lucide-react";
import { paths } from "@/shell/paths.ts";
import { useViewState } from "@/shell/view-state.ts";
import { ButtonLink } from "@/ui/button.tsx";
import { Page } from "@/ui/page.tsx";
import { EmptyState, Loaded } from "@/ui/states.tsx";
import { ExportButton } from "../export-button.tsx";
import { FilterBar } from "../filters/filter-bar.tsx";
import { useFilter } from "../filters/use-filter.ts";
import { dimensionsQuery, tagGroupsQuery } from "../queries.ts";
import { Results, Summary } from "../results.tsx";
import { dimensionOf, Levels } from "./levels.tsx";
import { Tree } from "./tree.tsx";

/** In the address once every level has been removed, so that the first group does not come back. */
const NO_LEVELS = "none";

export default function DimensionsPage() {
  const view = useViewState();
  const filter = useFilter("30d");
  const groups = useQuery(tagGroupsQuery);
  const named = view.all("level");
  const usual = (groups.data ?? []).slice(0, 1).map(({ name }) => `group:${name}`);
  const levels = named.length > 0 ? [...new Set(named)].filter((level) => level !== NO_LEVELS) : usual;
  const request = { ...filter.query, dimensions: levels.map(dimensionOf) };
  const query = useQuery({ ...dimensionsQuery(request), enabled: levels.length > 0 });
  const manage = <ButtonLink href={paths.statistics("tags")}>Go to tags and groups</ButtonLink>;
  return (
    <Page
      title="By tag"
      context={<FilterBar filter={filter} />}
      actions={levels.length > 0 && <ExportButton of={{ view: "dimensions", ...request }} />}
    >
      <Summary>
        <Levels
          levels={levels}
          groups={groups.data ?? []}
          onChange={(level) => view.push({ level: level.length > 0 ? level : NO_LEVELS })}
        />
      </Summary>
      {levels.length === 0 ? (
        <Loaded query={groups} what="the groups">
          {() => (
            <EmptyState icon={FolderTree} title="Add a level" action={manage}>
              A group, such as Release, gives a row for each of its tags. Each further level divides those rows.
            </EmptyState>
          )}
        </Loaded>
      ) : (
        <Results query={query} what="the results by tag">
          {({ nodes }) =>
            nodes.length === 0 ? (
              <EmptyState icon={SearchX} title="No run of this period has these tags" />
            ) : (
              <Tree key={levels.join()} nodes={nodes} filter={filter} />
            )
          }
        </Results>
      )}
    </Page>
  );
}
