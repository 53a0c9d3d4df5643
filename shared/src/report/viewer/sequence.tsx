import { useCallback } from "react";
import type { MessageRecord } from "../model.ts";
import type { RecordList } from "../record-list.ts";
import { eachOf } from "./controls.tsx";
import { formatClock, formatMicros, oneLine } from "./format.ts";
import { useLoaded } from "./hooks.ts";
import { latencyOf } from "./latency.ts";
import type { Topology } from "./topology.ts";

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
    <span className="figure" title="Since the message above">
      Gap
    </span>
    <span className="figure" title="Since the receiving service last sent a message to that peer">
      Latency
    </span>
  </div>
);

interface SequenceRowProps {
  list: RecordList<"messages">;
  topology: Topology;
  message: MessageRecord;
  position: number;
  /** The position of the message listed before it. */
  above: number;
}

export function SequenceRow({ list, topology, message, position, above }: SequenceRowProps) {
  const load = useCallback(
    () => Promise.all([list.at(above), latencyOf(list, position, message)]),
    [list, position, above, message],
  );
  const [previous, latency] = useLoaded(load)?.value ?? [];
  const { from, to } = topology.endsOf(message);
  const across = (laneCount: number) => `${(laneCount / topology.lanes.length) * 100}%`;
  const { direction, admin, rejected, service, name } = message;
  const look = [from > to && "leftward", direction, admin && "admin", rejected !== undefined && "FAILED"];
  return (
    <div className="sequence-row" title={`${name}, ${direction} by ${service}`}>
      <span className="figure clock">{formatClock(message.at)}</span>
      <div className="lanes">
        {eachOf(topology.lanes, () => (
          <span className="lifeline" />
        ))}
        <div
          className={`arrow ${look.filter(Boolean).join(" ")}`}
          style={{ left: across(Math.min(from, to) + 0.5), width: across(Math.abs(to - from) || 0.4) }}
        >
          <span>{oneLine(rejected === undefined ? name : `${name} (rejected)`)}</span>
        </div>
      </div>
      <span className="figure">{previous && formatMicros(message.at - previous.at)}</span>
      <b className="figure">{latency !== undefined && formatMicros(latency)}</b>
    </div>
  );
}
