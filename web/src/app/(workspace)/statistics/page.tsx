"use client";

import { useInfiniteQuery, useQuery } from "@tanstack/react-query";
import { MAX_WEATHER_MATRICES } from "@tarpon/shared/contracts";
import { useViewState } from "@/shell/view-state.ts";
import { Page } from "@/ui/page.tsx";
import { ExportMenu } from "./export-button.tsx";
import { FilterBar } from "./filters/filter-bar.tsx";
import { localTimeZone } from "./filters/period.ts";
import { useFilter } from "./filters/use-filter.ts";
import { NoRuns } from "./no-runs.tsx";
import { IncompleteRunsCard, NewlyFailingCard, SHOWN_CASES } from "./overview/attention.tsx";
import { Days } from "./overview/days.tsx";
import { Tiles } from "./overview/tiles.tsx";
import { UnattendedFaults } from "./overview/unattended.tsx";
import { WeatherCard } from "./overview/weather.tsx";
import { flakyQuery, newlyFailingQuery, overviewQuery } from "./queries.ts";
import { Results } from "./results.tsx";

const USUAL_MATRICES = 25;
/** The page may be left open, or put on a wall. */
const LIVE = { refetchInterval: 60_000 };

export default function OverviewPage() {
  const filter = useFilter("7d", { charted: true });
  const weatherMatrices = useViewState().get("matrices") ? MAX_WEATHER_MATRICES : USUAL_MATRICES;
  const query = useQuery({
    ...overviewQuery({ ...filter.query, timeZone: localTimeZone(), weatherMatrices }),
    ...LIVE,
  });
  const newlyFailing = useInfiniteQuery({ ...newlyFailingQuery({ ...filter.scope, limit: SHOWN_CASES }), ...LIVE });
  const flaky = useInfiniteQuery({ ...flakyQuery({ ...filter.scope, limit: 1 }), ...LIVE });
  const exports = {
    "Cases by day": { view: "overview", ...filter.query },
    "Weather of the matrices": { view: "weather", ...filter.query, weatherMatrices: MAX_WEATHER_MATRICES },
  } as const;
  return (
    <Page title="Overview" context={<FilterBar filter={filter} />} actions={<ExportMenu of={exports} />}>
      <UnattendedFaults span={filter.scope} {...LIVE} />
      <Results query={query} what="the overview">
        {(overview) => {
          const { totals, days } = overview;
          if (totals.runs === 0) return <NoRuns />;
          return (
            <div className="flex flex-col gap-4 p-5 pt-4">
              <Tiles filter={filter} totals={totals} newlyFailing={newlyFailing} flaky={flaky} />
              {newlyFailing.data?.items[0] && <NewlyFailingCard found={newlyFailing.data} filter={filter} />}
              <Days days={days} filter={filter} />
              {totals.brokenRuns > 0 && (
                <IncompleteRunsCard key={totals.brokenRuns} count={totals.brokenRuns} filter={filter} />
              )}
              <WeatherCard overview={overview} filter={filter} />
            </div>
          );
        }}
      </Results>
    </Page>
  );
}
