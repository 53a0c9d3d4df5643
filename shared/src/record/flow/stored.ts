import { SOH } from "../../fix/index.ts";
import type { Findings } from "../findings.ts";
import { readFrame } from "../log/frame.ts";
import { type Logged, valueAt } from "../log/logged.ts";
import type { RecordedMessage } from "../model.ts";
import { Tag } from "../tags.ts";
import type { End } from "./ends.ts";
import { type Paired, withRows } from "./pairing.ts";

interface Stored extends Logged {
  end: End;
  isSent: boolean;
  /** Its own CompID, then its peer's. */
  names: string[];
}

function readStored(records: readonly RecordedMessage[], ends: readonly End[], findings: Findings): Stored[] {
  const byName = new Map(ends.map((end) => [end.name, end]));
  return records
    .toSorted((one, other) => one.at - other.at || one.id - other.id)
    .flatMap(({ id, at, service, direction, raw, rejected }) => {
      const [source, end] = [{ messageId: id }, byName.get(service)];
      if (!end) {
        findings.leftOut.unpaired++;
        findings.note(source, `"${service}" is not a FIX service here, so its message is left out.`);
        return [];
      }
      const frame = raw.startsWith("8=") ? readFrame(raw, SOH, end.layout.lengthTags) : "It is not a FIX message.";
      if (typeof frame === "string" || rejected !== undefined) {
        findings.unreadable(
          source,
          typeof frame === "string" ? frame : `"${service}" refused it, so no row can see it.`,
        );
        return [];
      }
      frame.isTranscoded = false;
      const isSent = direction === "sent";
      const names = [valueAt({ frame }, Tag.SenderCompID), valueAt({ frame }, Tag.TargetCompID)];
      return [{ frame, source, at: at / 1000, end, isSent, names: isSent ? names : names.reverse() }];
    });
}

/** Stored messages name their service. A session that is stored from both ends is read from its client's. */
export function pairStored(records: readonly RecordedMessage[], ends: readonly End[], findings: Findings): Paired[] {
  const stored = readStored(records, ends, findings);
  const sides = (isServer: boolean) =>
    new Map(stored.filter(({ end }) => end.isServer === isServer).map(({ names, end }) => [names.join(SOH), end]));
  const [clients, servers] = [sides(false), sides(true)];
  return stored.flatMap((message) => {
    const { end, isSent, names } = message;
    const farEnd = (end.isServer ? clients : servers).get(names.toReversed().join(SOH));
    if (end.isServer && farEnd) {
      findings.leftOut.copies++;
      return [];
    }
    return [isSent ? withRows(message, end, farEnd) : withRows(message, farEnd, end)];
  });
}
