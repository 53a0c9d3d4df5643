"use client";

import { useQuery } from "@tanstack/react-query";
import { COVERAGE_FILTERS, type Coverage, type CoverageSelectionInput } from "@tarpon/shared/contracts";
import { formatShare, type Wanted } from "@tarpon/shared/coverage/view";
import { plural } from "@tarpon/shared/report";
import { ListChecks, X } from "lucide-react";
import { runQuery } from "@/api/queries.ts";
import { paths } from "@/shell/paths.ts";
import { useViewState } from "@/shell/view-state.ts";
import { ButtonLink } from "@/ui/button.tsx";
import { Link } from "@/ui/link.tsx";
import { Page } from "@/ui/page.tsx";
import { EmptyState } from "@/ui/states.tsx";
import { Tabs } from "@/ui/tabs.tsx";
import { bigButtonQuery } from "../../big-button/queries.ts";
import { FilterBar } from "../filters/filter-bar.tsx";
import { useFilter } from "../filters/use-filter.ts";
import { Results } from "../results.tsx";
import { Caveats } from "./caveats.tsx";
import { DictionaryView } from "./dictionary-view.tsx";
import { CoverageExports } from "./exports.tsx";
import { LatencyTable } from "./latency-table.tsx";
import { useCoverage } from "./queries.ts";

function Subject({ href, name }: { href: string; name: string }) {
  return (
    <span className="flex min-w-0 items-center gap-2">
      <Link href={href} className="max-w-md truncate font-medium text-accent hover:underline">
        {name}
      </Link>
      <ButtonLink size="small" variant="quiet" icon={X} href={paths.statistics("coverage")}>
        Other runs
      </ButtonLink>
    </span>
  );
}

function RunSubject({ id }: { id: string }) {
  const run = useQuery(runQuery(id)).data;
  return <Subject href={paths.report(id)} name={run ? `Run #${run.number} ${run.matrix.name}` : "One run"} />;
}

function BigButtonSubject({ id }: { id: string }) {
  const run = useQuery(bigButtonQuery(id, { scripts: "none" })).data;
  const name = run ? `Big Button #${run.number} ${run.library.name}` : "One Big Button";
  return <Subject href={paths.bigButton(id)} name={name} />;
}

function whyEmpty({ runs, caveats }: Coverage): string {
  if (caveats.some(({ kind }) => kind === "pending")) return "Counting";
  if (runs > 0) return "No dictionary was used";
  return caveats.length > 0 ? "No run is included" : "No run matches";
}

function Figures({ coverage, wanted }: { coverage: Coverage; wanted: Wanted }) {
  const view = useViewState();
  const { dictionaries } = coverage;
  const dictionary = dictionaries.find(({ name }) => name === view.get("dictionary")) ?? dictionaries[0];
  if (!dictionary) {
    return (
      <EmptyState icon={ListChecks} title={whyEmpty(coverage)}>
        Coverage says which of a dictionary's messages, fields and values finished runs sent, saw and checked.
      </EmptyState>
    );
  }
  const isLatency = view.get("view") === "latency";
  const tabs = dictionaries.map(({ name, totals: { messages } }) => ({
    label: name,
    href: view.hrefWith({ dictionary: name, view: undefined }),
    current: !isLatency && name === dictionary.name,
    note: messages.total > 0 ? `${formatShare(messages.checked, messages.total)} of messages checked` : undefined,
  }));
  return (
    <>
      <Tabs
        label="Dictionaries and latency"
        tabs={[...tabs, { label: "Latency", href: view.hrefWith({ view: "latency" }), current: isLatency }]}
      />
      {isLatency ? (
        <LatencyTable coverage={coverage} />
      ) : (
        <DictionaryView key={dictionary.name} dictionary={dictionary} wanted={wanted} />
      )}
    </>
  );
}

export default function CoveragePage() {
  const view = useViewState();
  const filter = useFilter("30d");
  const [runId, bigButtonId] = [view.get("run"), view.get("bigButton")];
  const selection: CoverageSelectionInput = runId ? { runId } : bigButtonId ? { bigButtonId } : filter.query;
  const { coverage, job } = useCoverage(selection);
  const wanted = { show: view.oneOf("show", COVERAGE_FILTERS), search: view.get("find") ?? "" };
  const { runs = 0, dictionaries = [] } = coverage.data ?? {};
  const context = runId ? (
    <RunSubject id={runId} />
  ) : bigButtonId ? (
    <BigButtonSubject id={bigButtonId} />
  ) : (
    <FilterBar filter={filter} />
  );
  const actions = (
    <>
      {!runId && runs > 0 && <span className="mr-1 whitespace-nowrap text-muted">{plural(runs, "run")}</span>}
      {dictionaries.length > 0 && <CoverageExports runs={selection} wanted={wanted} />}
    </>
  );
  return (
    <Page title="Coverage" context={context} actions={actions}>
      <Results query={coverage} what="the coverage">
        {(data) => (
          <>
            <Caveats caveats={data.caveats} job={job} retry={() => coverage.refetch()} />
            <Figures coverage={data} wanted={wanted} />
          </>
        )}
      </Results>
    </Page>
  );
}
