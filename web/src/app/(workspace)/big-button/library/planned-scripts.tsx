import { useInfiniteQuery } from "@tanstack/react-query";
import type { LibraryOutline, PlannedScript } from "@tarpon/shared/contracts";
import { SearchX } from "lucide-react";
import { MorePages, nextPageOf } from "@/features/more-pages.tsx";
import { ViewSearch } from "@/features/view-search.tsx";
import { useViewState } from "@/shell/view-state.ts";
import { Badge } from "@/ui/badge.tsx";
import { Select } from "@/ui/fields.tsx";
import { PanelSection, SidePanel } from "@/ui/page.tsx";
import { EmptyState, Loaded } from "@/ui/states.tsx";
import { type Column, LongTable } from "@/ui/table.tsx";
import { plannedScriptsQuery } from "../queries.ts";
import { keyOfRow, ROW_COLUMN } from "./outline-tables.tsx";
import { describeOptions, Parts } from "./wording.tsx";

const COLUMNS: Column<PlannedScript>[] = [
  ROW_COLUMN,
  {
    header: "Script",
    width: "w-[28%]",
    cell: ({ name, path }) => (
      <span title={path} className="text-muted">
        <span className="mr-2 font-medium text-ink">{name}</span> {path.replace(/[^/]*$/, "")}
      </span>
    ),
  },
  { header: "List", width: "w-[14%]", cell: ({ list }) => <Parts of={[list]} /> },
  {
    header: "Options",
    cell: (script) =>
      script.isRejected ? <Badge tone="bad">Rejected</Badge> : <Parts of={describeOptions(script)} join=" · " />,
  },
  { header: "Tags", width: "w-[18%]", cell: ({ tags }) => <Parts of={tags} /> },
];

function ScriptPanel({ script, onClose }: { script: PlannedScript; onClose(): void }) {
  const sections = { File: [script.path], Options: describeOptions(script), Tags: script.tags };
  return (
    <SidePanel title={script.name} onClose={onClose}>
      {Object.entries(sections).map(([title, lines]) => (
        <PanelSection key={title} title={title}>
          {(lines.length > 0 ? lines : ["None"]).map((line) => (
            <li key={line} className="wrap-anywhere px-3 py-1.5">
              {line}
            </li>
          ))}
        </PanelSection>
      ))}
    </SidePanel>
  );
}

export function PlannedScripts({ library }: { library: LibraryOutline }) {
  const { lists, executors } = library;
  const view = useViewState();
  const filter = {
    list: lists.find(({ line }) => String(line) === view.get("list"))?.line,
    executor: executors.find(({ name }) => name === view.get("executor"))?.name,
    search: view.get("search"),
  };
  const scripts = useInfiniteQuery(plannedScriptsQuery(library, filter));
  const selected = scripts.data?.find((script) => keyOfRow(script) === view.get("row"));
  return (
    <>
      <div className="flex shrink-0 flex-wrap items-center gap-2 border-b px-5 py-2">
        <ViewSearch name="search" label="Search by path" className="w-72" />
        <Select
          aria-label="List"
          className="w-56"
          value={filter.list ?? ""}
          options={[
            { value: "", label: "Every list" },
            ...lists.map(({ line, name }) => ({ value: String(line), label: name })),
          ]}
          onChange={({ currentTarget }) => view.replace({ list: currentTarget.value })}
        />
        {executors.length > 1 && (
          <Select
            aria-label="Executor"
            className="w-56"
            value={filter.executor ?? executors[0]?.name}
            options={executors.map(({ name }) => ({ value: name, label: `Options on ${name}` }))}
            onChange={({ currentTarget }) => view.replace({ executor: currentTarget.value })}
          />
        )}
      </div>
      <Loaded query={scripts} what="the scripts">
        {(rows) =>
          rows.length > 0 ? (
            <div className="flex min-h-0 flex-1 max-lg:flex-col">
              <LongTable
                key={JSON.stringify([filter.list, filter.search])}
                label="Scripts"
                columns={COLUMNS}
                rows={rows}
                keyOf={keyOfRow}
                selectedKey={selected && keyOfRow(selected)}
                onSelect={({ line }) => view.replace({ row: line })}
                onEnd={nextPageOf(scripts)}
                footer={<MorePages query={scripts} what="scripts" />}
              />
              {selected && <ScriptPanel script={selected} onClose={() => view.replace({ row: undefined })} />}
            </div>
          ) : (
            <EmptyState icon={SearchX} title="No script matches" />
          )
        }
      </Loaded>
    </>
  );
}
