import type { FlightSample, ProfileSummary } from "../contracts/flight.ts";
import { escapeXml } from "../files/xml.ts";
import { formatCount, printable } from "../report/wording.ts";
import {
  describePeaks,
  describeProfile,
  FLIGHT_CHARTS,
  type FlightChart,
  formatMillis,
  formatShare,
  formatTimeTick,
  stepsOf,
  timeTicks,
  valueTicks,
} from "./charts.ts";

export interface FlightPage {
  matrix: string;
  samples: readonly FlightSample[];
  profile: ProfileSummary | null;
  notes: readonly string[];
  /** The name of the `.cpuprofile` beside the page. */
  profileFile: string;
}

const PLOT = { width: 520, height: 170, left: 56, right: 500, top: 8, bottom: 148 };

const STYLE = `
:root { color-scheme: light dark; --line: light-dark(#dfe3e8, #2e343e); --muted: light-dark(#57616e, #9ba6b4) }
body { font: 14px/1.45 system-ui, sans-serif; max-width: 70rem; margin: 1.5rem auto; padding: 0 1rem }
h1 { font-size: 1.25rem; overflow-wrap: anywhere } h2 { font-size: 1rem; margin: 1.25rem 0 .25rem }
p { margin: .25rem 0; color: var(--muted) }
.charts { display: grid; grid-template-columns: repeat(auto-fit, minmax(min(26rem, 100%), 1fr)); gap: 0 2rem }
svg text { font-size: 11px; fill: var(--muted) } svg line { stroke: var(--line) }
polyline { fill: none; stroke: currentColor; stroke-width: 1.5 } polyline.s1 { stroke-dasharray: 4 3 }
.s0, a { color: light-dark(#0b5cad, #7db7f5) } .s1 { color: light-dark(#7d5600, #e8bb4a) }
.legend { text-align: center; font-size: 12px } .legend span { margin: 0 .5rem }
table { width: 100%; margin-top: .5rem; border-collapse: collapse; font-variant-numeric: tabular-nums }
th, td { padding: .25rem .5rem; border-bottom: 1px solid var(--line); text-align: right; white-space: nowrap }
tr > :nth-child(-n + 2) { text-align: left; white-space: normal; overflow-wrap: anywhere }
th, td:nth-child(2) { color: var(--muted) }`;

const asHtml = (text: string) => escapeXml(printable(text));

function chartOf(chart: FlightChart, samples: readonly FlightSample[]): string {
  const { width, height, left, right, top, bottom } = PLOT;
  const [seconds, values] = [samples.at(-1)?.seconds || 1, valueTicks(chart, samples)];
  const x = (at: number) => (left + ((right - left) * at) / seconds).toFixed(1);
  const y = (value: number) => (bottom - ((bottom - top) * value) / (values.at(-1) ?? 1)).toFixed(1);
  const grid = values.map(
    (value) => `<line x1="${left}" x2="${right}" y1="${y(value)}" y2="${y(value)}"/>
<text x="${left - 6}" y="${y(value)}" dy="4" text-anchor="end">${formatCount(value)}</text>`,
  );
  const times = timeTicks(seconds).map(
    (at) => `<text x="${x(at)}" y="${height - 5}" text-anchor="middle">${formatTimeTick(at)}</text>`,
  );
  const lines = chart.series.map(({ of }, index) => {
    const points = stepsOf(samples).map((sample) => `${x(sample.seconds)},${y(of(sample))}`);
    return `<polyline class="s${index}" points="${points.join(" ")}"/>`;
  });
  const legend = chart.series.map(
    ({ label }, index) => `<span class="s${index}">${index ? "- -" : "—"} ${label}</span>`,
  );
  return `<section><h2>${chart.title}, ${chart.unit}</h2>
<svg viewBox="0 0 ${width} ${height}" role="img" aria-label="${describePeaks(chart, samples)}">
${[...grid, ...times, ...lines].join("\n")}</svg><p class="legend">${legend.join("")}</p></section>`;
}

function functionsOf(profile: ProfileSummary, file: string): string {
  const rows = profile.functions.map(({ name, source, selfMillis, totalMillis }) => {
    const cells = [name, source, formatMillis(selfMillis), formatShare(selfMillis, profile), formatMillis(totalMillis)];
    return `<tr>${cells.map((cell) => `<td>${asHtml(cell)}</td>`).join("")}</tr>`;
  });
  return `<h2>Functions that took most time</h2><p>${describeProfile(profile)}
<a href="${asHtml(file)}" download>${asHtml(file)}</a> opens in the Performance panel of Chrome's developer tools.</p>
<table><tr><th>Function</th><th>Source</th><th>Own time</th><th>Share</th><th>With calls</th></tr>
${rows.join("\n")}</table>`;
}

/** A page without scripts, to stand beside a run's report. */
export function renderFlightPage({ matrix, samples, profile, notes, profileFile }: FlightPage): string {
  const title = `Flight recording of ${asHtml(matrix)}`;
  return `<!doctype html>
<html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>${title}</title><style>${STYLE}</style>
<main><h1>${title}</h1>${notes.map((note) => `<p>${asHtml(note)}</p>`).join("")}
<div class="charts">${FLIGHT_CHARTS.map((chart) => chartOf(chart, samples)).join("\n")}</div>
${profile ? functionsOf(profile, profileFile) : ""}</main></html>
`;
}
