import type { Overview, Weather } from "@tarpon/shared/contracts";
import { formatCount } from "@tarpon/shared/report";
import { CloudLightning, CloudSun, Sun } from "lucide-react";
import { paths } from "@/shell/paths.ts";
import { useViewState } from "@/shell/view-state.ts";
import { Button } from "@/ui/button.tsx";
import { Link } from "@/ui/link.tsx";
import { type Column, ROW_LINK, Table } from "@/ui/table.tsx";
import { runCasesHref } from "../addresses.ts";
import { describeCounts, formatTime } from "../figures.ts";
import type { Filter } from "../filters/use-filter.ts";
import { CountsBar, OUTCOME_LOOKS, OutcomeBadge, ResultStrip } from "../marks.tsx";
import { Card } from "./card.tsx";

const LOOKS = {
  bad: { icon: CloudLightning, label: "Bad", text: "text-bad" },
  normal: { icon: CloudSun, label: "Mixed", text: "text-warn" },
  good: { icon: Sun, label: "Good", text: "text-good" },
};

const WORST_FIRST = Object.keys(LOOKS);
const lastPassed = ({ runs }: Weather) => Number(runs.at(-1)?.outcome === "passed");
const worstFirst = (a: Weather, b: Weather) =>
  lastPassed(a) - lastPassed(b) || WORST_FIRST.indexOf(a.weather) - WORST_FIRST.indexOf(b.weather);

function Sky({ weather }: Pick<Weather, "weather">) {
  const { icon: Icon, label, text } = LOOKS[weather];
  return (
    <span className={`flex items-center gap-2 font-medium ${text}`}>
      <Icon className="size-4" />
      {label}
    </span>
  );
}

function LastRun({ run }: { run: Weather["runs"][number] | undefined }) {
  if (!run) return null;
  return (
    <span className="grid grid-cols-[7.5rem_minmax(0,1fr)] items-center">
      <span>
        <OutcomeBadge outcome={run.outcome} />
      </span>
      <CountsBar counts={run} />
    </span>
  );
}

const marksOf = ({ runs }: Weather) =>
  runs.map((run) => ({
    href: runCasesHref(run.id),
    tone: OUTCOME_LOOKS[run.outcome].tone,
    label: `Run #${run.number}, ${formatTime(run.ranAt)}: ${OUTCOME_LOOKS[run.outcome].label} (${describeCounts(run)})`,
  }));

export function WeatherCard({ overview: { weather, matrices }, filter }: { overview: Overview; filter: Filter }) {
  const view = useViewState();
  const hrefOf = (matrix: string) => paths.statistics("history", { ...filter.address, search: undefined, matrix });
  const columns: Column<Weather>[] = [
    { header: "Weather", width: "w-28", cell: (row) => <Sky weather={row.weather} /> },
    {
      header: "Matrix",
      width: "w-[24%]",
      cell: ({ matrix }) => (
        <Link href={hrefOf(matrix)} title={matrix} className={ROW_LINK}>
          {matrix}
        </Link>
      ),
    },
    { header: "Last run", cell: ({ runs }) => <LastRun run={runs.at(-1)} /> },
    { header: "Latest runs", width: "w-80", align: "right", cell: (row) => <ResultStrip marks={marksOf(row)} /> },
  ];
  const isCut = weather.length < matrices;
  const more = isCut && !view.get("matrices") && (
    <Button size="small" onClick={() => view.replace({ matrices: "more" })}>
      Show more
    </Button>
  );
  const which = isCut ? `The ${weather.length} of ${formatCount(matrices)} that ran last, worst first` : "Worst first";
  return (
    <Card title="Matrices" note={which} action={more}>
      <Table label="Weather" columns={columns} rows={weather.toSorted(worstFirst)} keyOf={({ matrix }) => matrix} />
    </Card>
  );
}
