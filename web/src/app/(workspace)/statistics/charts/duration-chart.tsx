import type { MatrixDuration } from "@tarpon/shared/contracts";
import { formatDuration, plural } from "@tarpon/shared/report";
import { Area, AreaChart, CartesianGrid, Line, LineChart, Tooltip, XAxis, YAxis } from "recharts";
import { formatDay, formatShortDay } from "../figures.ts";
import { AXIS, ChartFrame, ChartTip, CLICKABLE, formatSecondsTick, GRID, VALUE_AXIS } from "./parts.tsx";

type Days = MatrixDuration["days"];

const LINE = { dataKey: "seconds", stroke: "var(--color-accent)", strokeWidth: 1.5, isAnimationActive: false };

export function DurationChart({ days, onOpen }: { days: Days; onOpen(day: string): void }) {
  return (
    <ChartFrame label="Mean duration by day. The table has the same figures." className="h-44">
      <LineChart
        {...CLICKABLE}
        data={days}
        margin={{ top: 8, right: 8 }}
        onClick={({ activeLabel }) => activeLabel && onOpen(String(activeLabel))}
      >
        <CartesianGrid {...GRID} />
        <XAxis
          {...AXIS}
          dataKey="day"
          padding={{ left: 12, right: 12 }}
          tickFormatter={formatShortDay}
          minTickGap={40}
        />
        <YAxis {...VALUE_AXIS} tickFormatter={formatSecondsTick} />
        <Tooltip
          isAnimationActive={false}
          cursor={{ stroke: "var(--color-edge)" }}
          content={({ label }) => <DayTip day={days.find(({ day }) => day === label)} />}
        />
        <Line {...LINE} dot={days.length <= 100 && { r: 2, fill: LINE.stroke }} />
      </LineChart>
    </ChartFrame>
  );
}

function DayTip({ day }: { day: Days[number] | undefined }) {
  if (!day) return null;
  return (
    <ChartTip title={formatDay(day.day)}>
      {formatDuration(day.seconds)}, {plural(day.runs, "run")}
    </ChartTip>
  );
}

/** The shape of a trend, beside its figures. */
export function Sparkline({ days }: { days: Days }) {
  return (
    <div aria-hidden className="pointer-events-none">
      <AreaChart
        accessibilityLayer={false}
        width={200}
        height={30}
        margin={{ top: 3, bottom: 1, left: 2, right: 2 }}
        data={days}
      >
        <YAxis hide domain={[0, "dataMax"]} />
        <Area {...LINE} fill={LINE.stroke} fillOpacity={0.15} />
      </AreaChart>
    </div>
  );
}
