import type { Overview } from "@tarpon/shared/contracts";
import { formatCount, plural } from "@tarpon/shared/report";
import { useId } from "react";
import { Bar, CartesianGrid, ComposedChart, Line, Tooltip, XAxis, YAxis } from "recharts";
import { allCases, describeCounts, formatDay, formatShortDay } from "../figures.ts";
import { AXIS, ChartFrame, ChartTip, CLICKABLE, GRID, VALUE_AXIS } from "./parts.tsx";

export type Day = Overview["days"][number];

/** From the bottom up: failures stand on the axis, where days are easiest to compare. Each has a texture of its own. */
const LAYERS = [
  { key: "failed", label: "Failed", colour: "var(--color-bad)", texture: "M-1 1l2-2M0 6l6-6M5 7l2-2" },
  { key: "notRun", label: "Not run", colour: "var(--color-muted)", texture: "M0 3h6M3 0v6" },
  { key: "conditionallyPassed", label: "Conditional", colour: "var(--color-warn-fill)", texture: "M2.25 3h1.5" },
  {
    key: "passed",
    label: "Passed",
    colour: "color-mix(in srgb, var(--color-good) 55%, var(--color-page))",
    texture: "",
  },
] as const;

const Warning = ({ x, y }: { x: number; y: number }) => <path d={`M${x} ${y - 4}l5 8h-10z`} fill="var(--color-bad)" />;

export function DailyChart({ days, onOpen }: { days: readonly Day[]; onOpen(day: string): void }) {
  const id = useId();
  const fillOf = (key: string) => `url(#${id}${key})`;
  const legend = [
    ...LAYERS.toReversed().map(({ key, label }) => ({
      label,
      mark: <rect width={12} height={12} rx={2} fill={fillOf(key)} />,
    })),
    { label: "Has incomplete runs", mark: <Warning x={6} y={6} /> },
  ];
  return (
    <ChartFrame label="Cases by day and verdict. The table has the same figures." legend={legend} className="h-52">
      <ComposedChart
        {...CLICKABLE}
        data={days}
        margin={{ top: 16, right: 4 }}
        barCategoryGap="15%"
        onClick={({ activeLabel }) => activeLabel && onOpen(String(activeLabel))}
      >
        <defs>
          {LAYERS.map(({ key, colour, texture }) => (
            <pattern key={key} id={id + key} width={6} height={6} patternUnits="userSpaceOnUse">
              <rect width={6} height={6} fill={colour} />
              <path d={texture} stroke="var(--color-page)" strokeWidth={1.25} opacity={0.7} />
            </pattern>
          ))}
        </defs>
        <CartesianGrid {...GRID} />
        <XAxis {...AXIS} dataKey="day" tickFormatter={formatShortDay} minTickGap={24} />
        <YAxis
          {...VALUE_AXIS}
          domain={[0, "dataMax"]}
          tickCount={6}
          allowDecimals={false}
          tickFormatter={formatCount}
        />
        <Tooltip
          isAnimationActive={false}
          cursor={{ stroke: "var(--color-edge)" }}
          content={({ label }) => <DayTip day={days.find(({ day }) => day === label)} />}
        />
        {LAYERS.map(({ key }) => (
          <Bar
            key={key}
            dataKey={key}
            stackId="cases"
            fill={fillOf(key)}
            maxBarSize={56}
            isAnimationActive={false}
            // One failure among thousands of passes must still show.
            minPointSize={(_, index) => (key === "failed" && days[index]?.failed ? 3 : 0)}
            zIndex={key === "failed" ? 301 : undefined}
          />
        ))}
        <Line
          dataKey={(day: Day) => (day.brokenRuns > 0 ? allCases(day) : null)}
          stroke="none"
          activeDot={false}
          isAnimationActive={false}
          dot={({ cx, cy, index }) =>
            days[index]?.brokenRuns && cx !== undefined && cy !== undefined ? <Warning x={cx} y={cy - 9} /> : null
          }
        />
      </ComposedChart>
    </ChartFrame>
  );
}

function DayTip({ day }: { day: Day | undefined }) {
  if (!day) return null;
  return (
    <ChartTip title={formatDay(day.day)}>
      <p>{describeCounts(day)}</p>
      <p className="text-muted">
        {plural(day.runs, "run")}
        {day.brokenRuns > 0 && <span className="text-bad">, {formatCount(day.brokenRuns)} incomplete</span>}
      </p>
    </ChartTip>
  );
}
