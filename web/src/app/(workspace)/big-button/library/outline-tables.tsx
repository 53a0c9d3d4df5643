import type { LibraryOutline } from "@tarpon/shared/contracts";
import { formatCount } from "@tarpon/shared/report";
import { useViewState } from "@/shell/view-state.ts";
import { Badge } from "@/ui/badge.tsx";
import { Link } from "@/ui/link.tsx";
import { type Column, LongTable, ROW_LINK } from "@/ui/table.tsx";
import { describeServices, describeTriggers, Parts } from "./wording.tsx";

type Props = { library: LibraryOutline };
type List = LibraryOutline["lists"][number];
type Executor = LibraryOutline["executors"][number];

export const ROW_COLUMN: Column<{ line: number }> = {
  header: "Row",
  width: "w-20",
  cell: ({ line }) => <span className="text-muted">{line}</span>,
};

export const keyOfRow = ({ line }: { line: number }) => String(line);

const serviceColumns = (library: LibraryOutline): Column<List | Executor>[] => [
  { header: "Services", cell: ({ serviceLists }) => <Parts of={describeServices(library, serviceLists)} /> },
  { header: "Variable set", width: "w-32", cell: ({ variableSet }) => variableSet },
];

export function ListTable({ library }: Props) {
  const view = useViewState();
  const columns: Column<List>[] = [
    ROW_COLUMN,
    {
      header: "List",
      width: "w-[22%]",
      cell: ({ line, name, rejection }) => (
        <span className="flex items-center gap-2">
          <Link
            href={view.hrefWith(rejection === null ? { view: "scripts", list: line } : { view: "problems" })}
            title={rejection ?? name}
            className={`${ROW_LINK} truncate`}
          >
            {name}
          </Link>
          {rejection !== null && <Badge tone="bad">Rejected</Badge>}
        </span>
      ),
    },
    { header: "Scripts", width: "w-20", align: "right", cell: ({ scripts }) => formatCount(scripts) },
    { header: "Priority", width: "w-20", align: "right", cell: ({ priority }) => priority },
    { header: "Executor", width: "w-32", cell: ({ executor }) => executor ?? <span className="text-muted">Any</span> },
    ...serviceColumns(library),
    {
      header: "When it ends",
      width: "w-[16%]",
      cell: ({ triggers }) => <Parts of={describeTriggers(triggers)} join=" · " />,
    },
  ];
  return <LongTable label="Lists" columns={columns} rows={library.lists} keyOf={keyOfRow} />;
}

function RunnerOf({ executor: { name, runner } }: { executor: Executor }) {
  if (!runner) return "A hosted runner of its own";
  if (runner.kind === "hosted") return "The workspace's hosted runner";
  return (
    <span className="flex items-center gap-2">
      <span className="truncate">Your runner {name}</span>
      {runner.status === "online" ? (
        <Badge tone="info">Online</Badge>
      ) : (
        <Badge tone="warn">{runner.status === "revoked" ? "Revoked" : "Offline"}</Badge>
      )}
    </span>
  );
}

export function ExecutorTable({ library }: Props) {
  const columns: Column<Executor>[] = [
    ROW_COLUMN,
    { header: "Executor", width: "w-[22%]", cell: ({ name }) => <span className="font-medium">{name}</span> },
    { header: "Runs on", width: "w-[28%]", cell: (executor) => <RunnerOf executor={executor} /> },
    ...serviceColumns(library),
  ];
  const footer = (
    <p className="px-5 py-3 text-muted">
      An executor takes the workspace's runner of its name. Without one, it gets a hosted runner while it is needed.
    </p>
  );
  return <LongTable label="Executors" columns={columns} rows={library.executors} keyOf={keyOfRow} footer={footer} />;
}
