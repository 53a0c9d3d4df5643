import type { FlightSample, ProfileSummary } from "../contracts/flight.ts";
import { formatCount, formatDuration } from "../report/wording.ts";

export interface FlightChart {
  title: string;
  unit: string;
  /** The axis reaches at least this, so that noise does not fill the picture. */
  leastTop: number;
  series: [FlightSeries, FlightSeries];
}

export interface FlightSeries {
  label: string;
  of(sample: FlightSample): number;
}

const MEGABYTE = 2 ** 20;

/** The portal and the command's page draw the same. */
export const FLIGHT_CHARTS: FlightChart[] = [
  {
    title: "CPU",
    unit: "%",
    leastTop: 100,
    series: [
      { label: "Total", of: (sample) => sample.cpuPercent },
      { label: "In the kernel", of: (sample) => sample.systemPercent },
    ],
  },
  {
    title: "Memory",
    unit: "MB",
    leastTop: 100,
    series: [
      { label: "Resident", of: (sample) => sample.residentBytes / MEGABYTE },
      { label: "Heap", of: (sample) => sample.heapBytes / MEGABYTE },
    ],
  },
  {
    title: "Event-loop delay",
    unit: "ms",
    leastTop: 20,
    series: [
      { label: "Longest", of: (sample) => sample.longestDelayMillis },
      { label: "Mean", of: (sample) => sample.meanDelayMillis },
    ],
  },
  {
    title: "Messages",
    unit: "per second",
    leastTop: 10,
    series: [
      { label: "Received", of: (sample) => sample.receivedPerSecond },
      { label: "Sent", of: (sample) => sample.sentPerSecond },
    ],
  },
];

export const formatAmount = (value: number, { unit }: FlightChart) =>
  `${formatCount(value < 10 ? Math.round(value * 10) / 10 : Math.round(value))}${unit === "%" ? "" : " "}${unit}`;

const peakOf = ({ of }: FlightSeries, samples: readonly FlightSample[]) => Math.max(0, ...samples.map(of));

export const describePeaks = (chart: FlightChart, samples: readonly FlightSample[]) =>
  chart.series.map((series) => `${series.label}: at most ${formatAmount(peakOf(series, samples), chart)}`).join(". ");

/** A sample is drawn over all the time since the one before. With a point at each end, a pointer over it finds it. */
export const stepsOf = (samples: readonly FlightSample[]): FlightSample[] =>
  samples.flatMap((sample, index) => [{ ...sample, seconds: (samples[index - 1]?.seconds ?? 0) + 0.0001 }, sample]);

const ROUND_STEPS = [0.1, 0.2, 0.5, 1, 2, 5, 10, 15, 30, 60, 120, 300, 600];

export function timeTicks(seconds: number): number[] {
  const step = ROUND_STEPS.find((each) => seconds / each <= 6) ?? seconds;
  return Array.from({ length: Math.floor(seconds / step) + 1 }, (_, index) => Math.round(index * step * 10) / 10);
}

export const formatTimeTick = (seconds: number) =>
  seconds < 60 || seconds % 60 ? `${seconds}\u00a0s` : `${seconds / 60}\u00a0min`;

export function valueTicks(chart: FlightChart, samples: readonly FlightSample[]): number[] {
  const top = Math.max(chart.leastTop, ...chart.series.map((series) => peakOf(series, samples)));
  const magnitude = 10 ** Math.floor(Math.log10(top / 5));
  const step = magnitude * ([1, 2, 5].find((each) => each * magnitude * 5 >= top) ?? 10);
  return Array.from({ length: Math.ceil(top / step) + 1 }, (_, index) => index * step);
}

export const formatMillis = (millis: number) => formatDuration(millis / 1000);

export const formatShare = (millis: number, { busyMillis }: ProfileSummary) =>
  `${((100 * millis) / Math.max(busyMillis, millis, 1)).toFixed(1)}%`;

export const describeProfile = ({ busyMillis, intervalMicros, startMillis, stopMillis }: ProfileSummary) =>
  `The runner was at work for ${formatMillis(busyMillis)}, sampled every ${intervalMicros / 1000} ms. ` +
  `The profiler held it up for ${startMillis} ms as it started, and ${stopMillis} ms as it stopped.`;
