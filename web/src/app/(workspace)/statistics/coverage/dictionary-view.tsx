import { COVERAGE_FILTERS, type Counts, type DictionaryCoverage } from "@tarpon/shared/contracts";
import {
  type CoverageState,
  CoverageView,
  doubtAbout,
  FILTER_NAMES,
  STATE_NAMES,
  stateOf,
  type Wanted,
} from "@tarpon/shared/coverage/view";
import { formatCount, plural } from "@tarpon/shared/report";
import clsx from "clsx";
import { ChevronRight, SearchX } from "lucide-react";
import { useMemo, useState } from "react";
import { ViewSearch } from "@/features/view-search.tsx";
import { useViewState } from "@/shell/view-state.ts";
import { Badge } from "@/ui/badge.tsx";
import { Select } from "@/ui/fields.tsx";
import { Notice } from "@/ui/notice.tsx";
import { EmptyState } from "@/ui/states.tsx";
import { type Column, LongTable } from "@/ui/table.tsx";
import type { Tone } from "@/ui/tones.ts";
import { type Row, rowsOf, type Selected, selectMessages } from "./rows.ts";
import { ShareCell, Totals } from "./shares.tsx";

const TONES: Partial<Record<CoverageState, Tone>> = {
  checked: "good",
  presence: "warn",
  unchecked: "warn",
  sent: "info",
  absent: "idle",
};
const INDENTS = ["", "pl-5", "pl-10"];

function State({ row: { counts } }: { row: Row }) {
  const state = stateOf(counts);
  const tone = TONES[state];
  return tone ? <Badge tone={tone}>{STATE_NAMES[state]}</Badge> : <span className="pl-1.5 text-muted">Never</span>;
}

function Name({ row, hasOutline, toggle }: { row: Row; hasOutline: boolean; toggle(row: Row): void }) {
  const { depth, prefix = "", name, note, isOpen, isListed } = row;
  const look = clsx("flex w-full min-w-0 items-center gap-1.5 text-left", INDENTS[depth]);
  const label = (
    <>
      <ChevronRight className={clsx("size-3.5 shrink-0 text-muted", isOpen ? "rotate-90" : (isOpen ?? "invisible"))} />
      <span title={prefix + name} className="flex min-w-0">
        {prefix && <span className="truncate text-muted">{prefix}</span>}
        <span className={clsx("max-w-full shrink-0 truncate", depth === 0 && "font-medium")}>{name}</span>
      </span>
      {note && <span className="max-w-24 shrink-0 truncate text-muted text-xs">{note}</span>}
      {!isListed && hasOutline && <span className="shrink-0 text-warn text-xs">not in the dictionary</span>}
    </>
  );
  if (isOpen === undefined) return <span className={look}>{label}</span>;
  return (
    <button
      type="button"
      aria-expanded={isOpen}
      className={clsx(look, "h-6 cursor-pointer -outline-offset-2")}
      onClick={() => toggle(row)}
    >
      {label}
    </button>
  );
}

const countColumn = (header: string, what: keyof Counts, hint: string): Column<Row> => ({
  header,
  headerCell: <span title={hint}>{header}</span>,
  width: "w-21",
  align: "right",
  cell: ({ counts }) => counts[what] > 0 && formatCount(counts[what]),
});

const FIGURES: Column<Row>[] = [
  { header: "State", width: "w-42", cell: (row) => <State row={row} /> },
  countColumn("Sent", "sent", "How many sent messages had it"),
  countColumn("Seen", "seen", "How many received messages had it"),
  countColumn("Checked", "checked", "How many rows matched a message and asserted it"),
  {
    header: "Fields checked",
    width: "w-40",
    align: "right",
    cell: ({ fields }) => fields && <ShareCell share={fields} />,
  },
  {
    header: "Values checked",
    width: "w-42",
    align: "right",
    cell: ({ values }) => values && <ShareCell share={values} />,
  },
];

function List({ selected, hasOutline }: { selected: Selected; hasOutline: boolean }) {
  const [chosen, setChosen] = useState<ReadonlyMap<string, boolean>>(new Map());
  const rows = useMemo(() => rowsOf(selected, chosen), [selected, chosen]);
  const toggle = ({ key, isOpen }: Row) => setChosen(new Map(chosen).set(key, !isOpen));
  const name: Column<Row> = {
    header: "Message, field or value",
    cell: (row) => <Name row={row} hasOutline={hasOutline} toggle={toggle} />,
  };
  return <LongTable dense label="Coverage" columns={[name, ...FIGURES]} rows={rows} keyOf={({ key }) => key} />;
}

export function DictionaryView({ dictionary, wanted }: { dictionary: DictionaryCoverage; wanted: Wanted }) {
  const address = useViewState();
  const { show, search } = wanted;
  const view = useMemo(() => new CoverageView(dictionary), [dictionary]);
  const selected = useMemo(() => selectMessages(view, { show, search }), [view, show, search]);
  const doubt = doubtAbout(dictionary);
  return (
    <>
      {doubt && (
        <div className="shrink-0 px-5 pt-3">
          <Notice tone="info">{doubt}</Notice>
        </div>
      )}
      {dictionary.outline && <Totals totals={dictionary.totals} />}
      <div className="flex shrink-0 flex-wrap items-center gap-2 border-b px-5 py-3">
        <Select
          aria-label="Show"
          className="w-52"
          value={show}
          options={COVERAGE_FILTERS.map((value) => ({ value, label: FILTER_NAMES[value] }))}
          onChange={({ target }) => address.replace({ show: target.value })}
        />
        <ViewSearch name="find" label="Message, field, tag or value" className="w-72" />
        <span role="status" className="ml-auto text-muted">
          {plural(selected.length, "message")}
        </span>
      </div>
      {selected.length === 0 ? (
        <EmptyState icon={SearchX} title="Nothing matches" />
      ) : (
        <div className="flex min-h-48 flex-1 flex-col">
          <List key={`${show} ${search}`} selected={selected} hasOutline={dictionary.outline !== null} />
        </div>
      )}
    </>
  );
}
