import type { CaseRun } from "@tarpon/shared/contracts";
import { formatDuration, VERDICTS, type Verdict } from "@tarpon/shared/report";
import { CartesianGrid, Line, LineChart, Tooltip, XAxis, YAxis } from "recharts";
import { VERDICT_LOOKS } from "@/features/run-status.tsx";
import { formatShortDay, formatTime } from "../figures.ts";
import { dayOf } from "../filters/period.ts";
import { AXIS, ChartFrame, ChartTip, CLICKABLE, formatSecondsTick, GRID, VALUE_AXIS } from "./parts.tsx";

function Point({ status, x, y }: { status: Verdict; x: number; y: number }) {
  if (status === "PASSED") return <circle cx={x} cy={y} r={3} fill="var(--color-good)" />;
  if (status === "CONDITIONALLY_PASSED") return <path d={`M${x} ${y - 4}l4.5 8h-9z`} fill="var(--color-warn-fill)" />;
  return <path d={`M${x - 4} ${y - 4}l8 8m0-8l-8 8`} stroke="var(--color-bad)" strokeWidth={2.25} />;
}

const LEGEND = VERDICTS.map((status) => ({
  label: VERDICT_LOOKS[status].label,
  mark: <Point status={status} x={6} y={6} />,
}));

/** A point for each result, oldest first: its height is the duration, and its shape the verdict. */
export function CaseChart({ results, onOpen }: { results: readonly CaseRun[]; onOpen(result: CaseRun): void }) {
  const at = (position: unknown) => results[Number(position)];
  return (
    <ChartFrame label="Duration and verdict by run. The table has the same figures." legend={LEGEND} className="h-36">
      <LineChart
        {...CLICKABLE}
        data={results.map(({ seconds }, position) => ({ seconds, position }))}
        margin={{ top: 8, right: 8 }}
        onClick={({ activeLabel }) => {
          const result = at(activeLabel);
          if (result) onOpen(result);
        }}
      >
        <CartesianGrid {...GRID} />
        <XAxis
          {...AXIS}
          dataKey="position"
          padding={{ left: 12, right: 12 }}
          minTickGap={40}
          tickFormatter={(position) => formatShortDay(dayOf(new Date(at(position)?.startedAt ?? 0)))}
        />
        <YAxis {...VALUE_AXIS} tickCount={4} tickFormatter={formatSecondsTick} />
        <Tooltip
          isAnimationActive={false}
          cursor={{ stroke: "var(--color-edge)" }}
          content={({ label }) => <ResultTip result={at(label)} />}
        />
        <Line
          dataKey="seconds"
          stroke="var(--color-edge)"
          activeDot={false}
          isAnimationActive={false}
          dot={({ cx = 0, cy = 0, index }) => <Point status={at(index)?.status ?? "FAILED"} x={cx} y={cy} />}
        />
      </LineChart>
    </ChartFrame>
  );
}

function ResultTip({ result }: { result: CaseRun | undefined }) {
  if (!result) return null;
  return (
    <ChartTip title={`Run #${result.run.number}, ${formatTime(result.startedAt)}`}>
      {VERDICT_LOOKS[result.status].label}, {formatDuration(result.seconds)}
    </ChartTip>
  );
}
