import type { Counts, Coverage } from "../../contracts/coverage.ts";
import { CoverageView, type Wanted } from "./coverage-view.ts";
import { stateOf } from "./states.ts";
import { STATE_NAMES } from "./wording.ts";

export type TableRow = (string | number)[];

export const COVERAGE_COLUMNS = [
  ...["Dictionary", "Kind", "Message", "Field", "Tag", "Value", "Value name"],
  ...["State", "Sent", "Seen", "Checked", "Presence only", "In dictionary"],
];

function figuresOf({ counts, isListed }: { counts: Counts; isListed: boolean }): TableRow {
  const { sent, seen, checked, presence } = counts;
  return [STATE_NAMES[stateOf(counts)], sent, seen, checked, presence, isListed ? "yes" : "no"];
}

/** A row for each message, field and value that is wanted. */
export function* coverageRows({ dictionaries }: Pick<Coverage, "dictionaries">, wanted: Wanted): Generator<TableRow> {
  for (const dictionary of dictionaries) {
    for (const { message, isWanted, fields } of new CoverageView(dictionary).select(wanted)) {
      const start = (kind: string) => [dictionary.name, kind, message.name];
      if (isWanted) yield [...start("message"), "", "", "", "", ...figuresOf(message)];
      for (const field of fields()) {
        const place = [field.path, field.tag ?? ""];
        if (field.isWanted) yield [...start("field"), ...place, "", "", ...figuresOf(field)];
        for (const each of field.values) yield [...start("value"), ...place, each.value, each.name, ...figuresOf(each)];
      }
    }
  }
}

export const LATENCY_COLUMNS = [
  ...["Dictionary", "Request", "Reply", "Count"],
  ...["Min", "p50", "p90", "p99", "p99.9", "Max"].map((name) => `${name} (microseconds)`),
];

export interface LatencyLine {
  dictionary: string;
  request: string;
  reply: string;
  count: number;
  /** The least, the four percentiles and the most. Empty for requests that were not timed. */
  micros: number[];
  isMissed: boolean;
}

/** Each request is in exactly one line. */
export function latencyLines({ latency }: Pick<Coverage, "latency">): LatencyLine[] {
  return latency.flatMap(({ dictionary, request, replies, unanswered, late, untimed }) => {
    const line = (reply: string, count: number, micros: number[], isMissed = false) =>
      count > 0 ? [{ dictionary, request, reply, count, micros, isMissed }] : [];
    return [
      ...replies.flatMap(({ reply, count, min, p50, p90, p99, p999, max }) =>
        line(reply, count, [min, p50, p90, p99, p999, max]),
      ),
      ...line("First reply after a minute", late, [], true),
      ...line("No reply", unanswered, [], true),
      ...line("Not timed: it bears no known id", untimed, []),
    ];
  });
}

export const latencyRows = (coverage: Pick<Coverage, "latency">): TableRow[] =>
  latencyLines(coverage).map(({ dictionary, request, reply, count, micros }) => [
    ...[dictionary, request, reply, count],
    ...(micros.length ? micros : ["", "", "", "", "", ""]),
  ]);
