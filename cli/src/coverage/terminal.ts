import type { Counts, Coverage, DictionaryCoverage, Share } from "@tarpon/shared/contracts";
import {
  CoverageView,
  describeCaveat,
  doubtAbout,
  formatLatency,
  formatShare,
  latencyLines,
  STATE_NAMES,
  stateOf,
  type Wanted,
} from "@tarpon/shared/coverage/view";
import { formatCount, plural, printable } from "@tarpon/shared/report";

/** The first `textColumns` are aligned left, and the rest right. */
function table(rows: string[][], textColumns: number): string[] {
  const shown = rows.map((cells) => cells.map(printable));
  const widths: number[] = [];
  for (const cells of shown)
    for (const [at, { length }] of cells.entries()) widths[at] = Math.max(widths[at] ?? 0, length);
  const pad = (cell: string, at: number) => cell[at < textColumns ? "padEnd" : "padStart"](widths[at] ?? 0);
  return shown.map((cells) => cells.map(pad).join("  ").trimEnd());
}

const shareRow = (name: string, { total, sent, seen, checked, unchecked, never }: Share) => [
  `  ${name}`,
  ...[total, sent, seen, checked].map(formatCount),
  formatShare(checked, total),
  ...[unchecked, never].map(formatCount),
];

function totalsOf({ name, totals, outline }: DictionaryCoverage): string[] {
  if (!outline) return [printable(name)];
  const header = [name, "All", "Sent", "Seen", "Checked", "", "Seen, not checked", "Never"];
  const { messages, fields, values } = totals;
  return table(
    [header, shareRow("Messages", messages), shareRow("Fields", fields), shareRow("Enum values", values)],
    1,
  );
}

function listOf(dictionary: DictionaryCoverage, wanted: Wanted): string[] {
  const row = (name: string, { counts, isListed }: { counts: Counts; isListed: boolean }) => [
    isListed || !dictionary.outline ? name : `${name} (not in the dictionary)`,
    STATE_NAMES[stateOf(counts)],
    ...[counts.sent, counts.seen, counts.checked].map(formatCount),
  ];
  const rows = [["", "State", "Sent", "Seen", "Checked"]];
  for (const { message, isWanted, fields } of new CoverageView(dictionary).select(wanted)) {
    rows.push(row(`  ${message.name}`, message));
    // All that such a message holds is the same, and would fill the screen.
    if (isWanted && stateOf(message.counts) === "never" && !wanted.search) continue;
    for (const field of fields()) {
      rows.push(row(`    ${field.path}`, field));
      for (const each of field.values) rows.push(row(`      ${each.value} ${each.name}`, each));
    }
  }
  return rows.length > 1 ? table(rows, 2) : ["  Nothing matches."];
}

function latencyOf(coverage: Coverage): string[] {
  const lines = latencyLines(coverage);
  if (lines.length === 0) return ["No client sent a request, so there is no latency."];
  const hasSeveral = new Set(lines.map(({ dictionary }) => dictionary)).size > 1;
  const rows = lines.map(({ dictionary, request, reply, count, micros }) => [
    hasSeveral ? `${dictionary} ${request}` : request,
    reply,
    formatCount(count),
    ...micros.map(formatLatency),
  ]);
  return table([["Request", "Reply", "Count", "Min", "p50", "p90", "p99", "p99.9", "Max"], ...rows], 2);
}

/** With `wanted`, a list takes the place of the latency. */
export function* coverageLines(coverage: Coverage, wanted: Wanted | undefined): Generator<string> {
  yield `Coverage of ${plural(coverage.runs, "run")}`;
  for (const caveat of coverage.caveats) {
    yield describeCaveat(caveat);
    for (const { name } of caveat.runs) yield `  ${printable(name)}`;
  }
  for (const dictionary of coverage.dictionaries) {
    yield "";
    yield* totalsOf(dictionary);
    const doubt = doubtAbout(dictionary);
    if (doubt) yield `  ${printable(doubt)}`;
    if (wanted) yield* ["", ...listOf(dictionary, wanted)];
  }
  if (!wanted && coverage.runs > 0) yield* ["", ...latencyOf(coverage)];
}
