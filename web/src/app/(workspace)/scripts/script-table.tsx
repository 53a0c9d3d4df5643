import type { DocumentOrder, Environment, ListedDocument } from "@tarpon/shared/contracts";
import { ArrowDown, ArrowUp } from "lucide-react";
import { type ReactNode, useRef } from "react";
import { RunBadge } from "@/features/run-status.tsx";
import { paths } from "@/shell/paths.ts";
import { useMay } from "@/shell/role.ts";
import { useViewState } from "@/shell/view-state.ts";
import { formatSize } from "@/ui/format.ts";
import { Link } from "@/ui/link.tsx";
import { type Column, LongTable, ROW_LINK } from "@/ui/table.tsx";
import { Time } from "@/ui/time.tsx";
import { type Deed, ScriptActions } from "./script-actions.tsx";

interface Props {
  matrices: ListedDocument[];
  environment?: Environment;
  sort: DocumentOrder;
  /** The one in the side panel. */
  openId?: string;
  ticked: ReadonlyMap<string, unknown>;
  onTick(matrices: ListedDocument[], isTicked: boolean): void;
  onDeed(deed: Deed): void;
  onEnd(): void;
  footer?: ReactNode;
}

/** `first` is the order that a first click gives. */
function SortButton({ label, first, sort }: { label: string; first: DocumentOrder; sort: DocumentOrder }) {
  const view = useViewState();
  const reversed = first.startsWith("-") ? first.slice(1) : `-${first}`;
  const [Arrow, direction] = sort.startsWith("-") ? [ArrowDown, "descending"] : [ArrowUp, "ascending"];
  return (
    <button
      type="button"
      className="inline-flex items-center gap-1 rounded -outline-offset-1 hover:text-ink"
      onClick={() => view.replace({ sort: sort === first ? reversed : first })}
    >
      {label}
      {(sort === first || sort === reversed) && <Arrow role="img" aria-label={direction} className="size-3" />}
    </button>
  );
}

function LastResult({ matrix: { lastRun, version } }: { matrix: ListedDocument }) {
  if (!lastRun) return <span className="text-muted">Never run</span>;
  const caveat = lastRun.matrixVersion !== version ? "edited since" : lastRun.hasRange && "some cases";
  return (
    <Link href={paths.report(lastRun.id)} title={`Run #${lastRun.number}`} className="relative rounded">
      <RunBadge run={lastRun} />
      <span className="ml-2 text-muted text-xs">{caveat}</span>
    </Link>
  );
}

export function ScriptTable({ matrices, environment, sort, openId, ticked, onTick, onDeed, onEnd, footer }: Props) {
  const view = useViewState();
  const lastClicked = useRef<string>(undefined);
  const tickedHere = matrices.filter(({ id }) => ticked.has(id)).length;

  function tick(matrix: ListedDocument, withShift: boolean) {
    const here = matrices.indexOf(matrix);
    const other = withShift ? matrices.findIndex(({ id }) => id === lastClicked.current) : -1;
    lastClicked.current = matrix.id;
    onTick(
      other < 0 ? [matrix] : matrices.slice(Math.min(here, other), Math.max(here, other) + 1),
      !ticked.has(matrix.id),
    );
  }

  const columns: (Column<ListedDocument> | false)[] = [
    useMay("tester") && {
      header: "Select",
      width: "w-12",
      headerCell: (
        <input
          type="checkbox"
          aria-label="Select all that are listed"
          className="block size-3.5"
          checked={tickedHere === matrices.length}
          ref={(box) => {
            if (box) box.indeterminate = tickedHere > 0 && tickedHere < matrices.length;
          }}
          onChange={({ currentTarget }) => onTick(matrices, currentTarget.checked)}
        />
      ),
      cell: (matrix) => (
        <label className="absolute inset-y-0 left-0 flex w-12 items-center pl-5">
          <input
            type="checkbox"
            aria-label={`Select ${matrix.name}`}
            className="size-3.5"
            checked={ticked.has(matrix.id)}
            onChange={({ nativeEvent }) => tick(matrix, nativeEvent instanceof MouseEvent && nativeEvent.shiftKey)}
          />
        </label>
      ),
    },
    {
      header: "Matrix",
      headerCell: <SortButton label="Matrix" first="name" sort={sort} />,
      cell: ({ id, name }) => (
        <Link href={view.hrefWith({ id })} title={name} className={`${ROW_LINK} after:left-12`}>
          {name}
        </Link>
      ),
    },
    { header: "Last result", width: "w-56", cell: (matrix) => <LastResult matrix={matrix} /> },
    !openId && { header: "Version", width: "w-20", align: "right", cell: ({ version }) => version },
    !openId && {
      header: "Size",
      headerCell: <SortButton label="Size" first="-size" sort={sort} />,
      width: "w-24",
      align: "right",
      cell: ({ size }) => formatSize(size),
    },
    {
      header: "Updated",
      headerCell: <SortButton label="Updated" first="-updated" sort={sort} />,
      width: "w-32",
      align: "right",
      cell: ({ updatedAt }) => <Time at={updatedAt} />,
    },
    {
      header: "Actions",
      hideHeader: true,
      width: "w-40",
      cell: (matrix) => <ScriptActions matrix={matrix} environment={environment} onDeed={onDeed} />,
    },
  ];
  return (
    <LongTable
      label="Test scripts"
      columns={columns.filter((column) => column !== false)}
      rows={matrices}
      keyOf={({ id }) => id}
      selectedKey={openId}
      onEnd={onEnd}
      footer={footer}
    />
  );
}
