import type { FlightSample } from "@tarpon/shared/contracts";
import {
  describePeaks,
  FLIGHT_CHARTS,
  type FlightChart,
  formatAmount,
  formatTimeTick,
  stepsOf,
  timeTicks,
  valueTicks,
} from "@tarpon/shared/flight";
import { formatCount } from "@tarpon/shared/report";
import { CartesianGrid, Line, LineChart, Tooltip, XAxis, YAxis } from "recharts";
import { AXIS, ChartFrame, ChartTip, GRID } from "../../statistics/charts/parts.tsx";
import { Section } from "../parts.tsx";

const STROKES = [
  { stroke: "var(--color-accent)", strokeWidth: 1.5 },
  { stroke: "var(--color-warn)", strokeWidth: 1.5, strokeDasharray: "4 3" },
];

function SampleTip({ chart, sample }: { chart: FlightChart; sample: FlightSample | undefined }) {
  if (!sample) return null;
  return (
    <ChartTip title={`At ${sample.seconds.toFixed(1)} s`}>
      {chart.series.map(({ label, of }) => (
        <p key={label}>
          {label}: {formatAmount(of(sample), chart)}
        </p>
      ))}
    </ChartTip>
  );
}

function Chart({ chart, samples }: { chart: FlightChart; samples: FlightSample[] }) {
  const [seconds, values] = [samples.at(-1)?.seconds ?? 0, valueTicks(chart, samples)];
  const steps = stepsOf(samples);
  const legend = chart.series.map(({ label }, index) => ({
    label,
    mark: <line x1={0} x2={12} y1={6} y2={6} {...STROKES[index]} />,
  }));
  return (
    <Section title={`${chart.title}, ${chart.unit}`}>
      <ChartFrame label={describePeaks(chart, samples)} legend={legend} className="h-40">
        <LineChart
          responsive
          accessibilityLayer={false}
          style={{ width: "100%", height: "100%" }}
          data={steps}
          syncId="flight"
          margin={{ top: 8, right: 16 }}
        >
          <CartesianGrid {...GRID} />
          <XAxis
            {...AXIS}
            type="number"
            dataKey="seconds"
            domain={[0, seconds]}
            ticks={timeTicks(seconds)}
            tickFormatter={formatTimeTick}
          />
          <YAxis
            {...AXIS}
            axisLine={false}
            width={56}
            domain={[0, values.at(-1) ?? 1]}
            ticks={values}
            interval={0}
            tickFormatter={formatCount}
          />
          <Tooltip
            isAnimationActive={false}
            cursor={{ stroke: "var(--color-edge)" }}
            content={({ label }) => <SampleTip chart={chart} sample={steps.find((each) => each.seconds === label)} />}
          />
          {chart.series.map(({ label, of }, index) => (
            <Line key={label} dataKey={of} dot={false} isAnimationActive={false} {...STROKES[index]} />
          ))}
        </LineChart>
      </ChartFrame>
    </Section>
  );
}

export function Charts({ samples }: { samples: FlightSample[] }) {
  return (
    <div className="grid gap-x-8 gap-y-5 *:min-w-0 lg:grid-cols-2">
      {FLIGHT_CHARTS.map((chart) => (
        <Chart key={chart.title} chart={chart} samples={samples} />
      ))}
    </div>
  );
}
