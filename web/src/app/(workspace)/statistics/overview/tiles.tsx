import type { Totals } from "@tarpon/shared/contracts";
import { formatCount, plural } from "@tarpon/shared/report";
import clsx from "clsx";
import { paths } from "@/shell/paths.ts";
import { Link } from "@/ui/link.tsx";
import { TONES, type Tone } from "@/ui/tones.ts";
import { allCases, passRate } from "../figures.ts";
import type { Filter } from "../filters/use-filter.ts";

interface TileProps {
  label: string;
  figure: string;
  note: string;
  href: string;
  /** Only for what needs attention: a tile never turns green. */
  tone?: Tone;
}

function Tile({ label, figure, note, href, tone }: TileProps) {
  const look = tone && TONES[tone];
  return (
    <Link href={href} className="min-w-0 rounded-lg border px-5 py-2.5 hover:border-edge hover:bg-panel">
      <span className="block font-medium text-muted">{label}</span>
      <span className={clsx("flex items-center gap-2 font-semibold text-2xl tabular-nums", look?.text)}>
        {figure}
        {look && <look.icon className="size-4" />}
      </span>
      <span title={note} className="block truncate text-muted text-xs">
        {note}
      </span>
    </Link>
  );
}

interface Counted {
  data: { total: number } | undefined;
  error: Error | null;
}

/** A count that failed to load is not zero. */
function counted({ data, error }: Counted, tone: Tone, note: string): Pick<TileProps, "figure" | "tone" | "note"> {
  if (error) return { figure: "?", tone: "warn", note: "Could not be counted" };
  return { figure: data ? formatCount(data.total) : "…", tone: data?.total ? tone : undefined, note };
}

interface Props {
  filter: Filter;
  totals: Totals;
  newlyFailing: Counted;
  flaky: Counted;
}

export function Tiles({ filter: { address, query }, totals, newlyFailing, flaky }: Props) {
  const anyTag = query.tags.length > 0 ? ", with any tag" : "";
  return (
    <div className="grid shrink-0 grid-cols-2 gap-4 md:grid-cols-4">
      <Tile
        label="Newly failing"
        href={paths.statistics("newly-failing", address)}
        {...counted(newlyFailing, "bad", `Cases with no pass since${anyTag}`)}
      />
      <Tile
        label="Incomplete runs"
        href={paths.statistics("history", { ...address, show: "incomplete" })}
        figure={formatCount(totals.brokenRuns)}
        tone={totals.brokenRuns > 0 ? "bad" : undefined}
        note={`Of ${plural(totals.runs, "run")}; ${plural(totals.notRun, "case")} not run`}
      />
      <Tile
        label="Flaky cases"
        href={paths.statistics("flaky", address)}
        {...counted(flaky, "warn", `Same rows, changing verdict${anyTag}`)}
      />
      <Tile
        label="Pass rate"
        href={paths.statistics("history", { ...address, show: "failedFirst" })}
        figure={passRate(totals)}
        note={`Of ${plural(allCases(totals), "planned case")}; ${formatCount(totals.failed)} failed`}
      />
    </div>
  );
}
