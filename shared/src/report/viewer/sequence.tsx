import { useCallback } from "react";
import type { MessageRecord } from "../model.ts";
import { MAX_PARTIES, type PartInfo } from "../parts.ts";
import type { RecordList } from "../record-list.ts";
import { eachOf } from "./controls.tsx";
import { formatClock, formatMicros, oneLine } from "./format.ts";
import { useLoaded } from "./hooks.ts";
import { latencyOf } from "./latency.ts";

/** In order of appearance. When there are too many, the rest share a last lane. */
export function lanesOf(parts: readonly PartInfo[]): string[] {
  const parties = [...new Set(parts.flatMap((info) => info.parties))];
  return parties.length < MAX_PARTIES ? parties : [...parties.slice(0, MAX_PARTIES - 1), "Others"];
}

export const SequenceHeading = ({ lanes }: { lanes: string[] }) => (
  <div className="sequence-row sequence-heading">
    <span className="figure clock">Time, UTC</span>
    <div className="lanes">
      {eachOf(lanes, (lane) => (
        <b className="clip" title={lane}>
          {oneLine(lane)}
        </b>
      ))}
    </div>
    <span className="figure" title="Since the message before">
      Gap
    </span>
    <span className="figure" title="Since the receiving service last sent a message">
      Latency
    </span>
  </div>
);

interface SequenceRowProps {
  list: RecordList<"messages">;
  lanes: string[];
  message: MessageRecord;
  position: number;
}

export function SequenceRow({ list, lanes, message, position }: SequenceRowProps) {
  const { gap, reply } =
    useLoaded(useCallback(() => latencyOf(list, position, message), [list, position, message]))?.value ?? {};
  const laneOf = (party: string) => (lanes.includes(party) ? lanes.indexOf(party) : lanes.length - 1);
  const [from, to] = [laneOf(message.from), laneOf(message.to)];
  const across = (laneCount: number) => `${(laneCount / lanes.length) * 100}%`;
  const look = [
    from > to && "leftward",
    message.direction,
    message.admin && "admin",
    message.rejected !== undefined && "FAILED",
  ];
  return (
    <div
      className="sequence-row"
      title={`${message.from} to ${message.to}, ${message.direction} by ${message.service}`}
    >
      <span className="figure clock">{formatClock(message.at)}</span>
      <div className="lanes">
        {eachOf(lanes, () => (
          <span className="lifeline" />
        ))}
        <div
          className={`arrow ${look.filter(Boolean).join(" ")}`}
          style={{ left: across(Math.min(from, to) + 0.5), width: across(Math.abs(to - from) || 0.4) }}
        >
          <span>{oneLine(message.name)}</span>
        </div>
      </div>
      <span className="figure">{gap !== undefined && formatMicros(gap)}</span>
      <b className="figure">{reply !== undefined && formatMicros(reply)}</b>
    </div>
  );
}
