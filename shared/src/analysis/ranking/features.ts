import type { PlainFields } from "../../message/plain.ts";
import type { FieldComparison } from "../../report/model.ts";
import { idsOf, isIdField, isStateField, valuesOf } from "./ids.ts";
import { type Features, MAX_FEATURE_NAME, MAX_FEATURES } from "./model.ts";
import type { GeneralFeature, NONE } from "./weights.ts";

/** A receive that failed. All fields here are as a report holds them, with secrets masked. */
export interface Wanted {
  /** The message's name; empty where the row takes any. */
  type: string;
  /** The row's cells, as evaluated. */
  fields: PlainFields;
  /** What the case sent before the row, on any service, oldest first. The last few dozen are enough. */
  sent: readonly PlainFields[];
}

/** A message that the row may have meant. */
export interface Sighting {
  type: string;
  fields: PlainFields;
  /** How it held against the row's filter. Absent for a message of another type. */
  comparison?: readonly FieldComparison[];
  /** It differs in one of the row's `#key_fields`. */
  failsKey?: boolean;
  /** `early`: before the checkpoint. `late`: after the timeout. */
  timing: "early" | "inTime" | "late";
  otherService?: boolean;
  /** Another row matched it. */
  taken?: boolean;
  /** It refuses a request: a Reject, an OrderCancelReject, an ExecutionReport that says Rejected... */
  reject?: boolean;
  admin?: boolean;
  /** The service refused it, or kept it from the rows. */
  refused?: boolean;
  /** It came before the last message that the case sent. */
  stale?: boolean;
  /** Whose order it is about, as far as ids and sequence numbers tell. */
  owner?: "row" | "another" | "unknown";
  /** It answers what another case sent. */
  otherCase?: boolean;
  /** How many messages that no row took came to its service between the checkpoint and it. */
  position?: number;
}

const rounded = (number: number) => Math.round(number * 100) / 100;
/** The tenth failed field says less than the first. */
const damped = (count: number) => rounded(Math.log2(1 + Math.min(count, 255)));

function checkedLeaves(fields: readonly FieldComparison[], group = ""): FieldComparison[] {
  return fields.flatMap((field) => {
    if (field.status === "NA") return [];
    const name = field.name.startsWith("[") ? group : field.name;
    const leaves = checkedLeaves(field.children ?? [], name);
    const isOwnFault = field.status === "FAILED" && !leaves.some(({ status }) => status === "FAILED");
    return leaves.length && !isOwnFault ? leaves : [{ ...field, name }];
  });
}

/** Reads the row once, for all its candidates. */
export function featuresFor(wanted: Wanted): (sighting: Sighting) => Features {
  const wantedIds = new Set(idsOf(wanted.fields));
  const lastSentIds = new Set(idsOf(wanted.sent.at(-1) ?? {}));
  const sentIds = new Set(wanted.sent.flatMap(idsOf));

  return (sighting) => {
    const { comparison, timing, owner } = sighting;
    const leaves = checkedLeaves(comparison ?? []);
    const failed = leaves.filter(({ status }) => status === "FAILED");
    const failedIds = failed.filter(({ name }) => isIdField(name));
    const ids = idsOf(sighting.fields);
    const general = {
      sameType: comparison !== undefined,
      otherType: !comparison,
      exact: comparison !== undefined && !failed.length,
      failed: damped(failed.length),
      passed: damped(leaves.length - failed.length),
      failedShare: failed.length && rounded(failed.length / leaves.length),
      failedKey: sighting.failsKey,
      failedState: failed.some(({ name }) => isStateField(name)),
      onlyIdDiffers: failed.length === 1 && failedIds.length === 1 && leaves.length > 1,
      reject: sighting.reject,
      admin: sighting.admin,
      refused: sighting.refused,
      otherService: sighting.otherService,
      early: timing === "early",
      late: timing === "late",
      taken: sighting.taken,
      stale: sighting.stale,
      position: damped(sighting.position ?? 0),
      ownOrder: owner === "row",
      otherOrder: owner === "another",
      otherCase: sighting.otherCase,
      "id.wanted": ids.some((id) => wantedIds.has(id)),
      "id.lastSent": ids.some((id) => lastSentIds.has(id)),
      "id.sent": ids.some((id) => sentIds.has(id)),
      "id.ofAnother": failedIds.some(({ actual = "" }) => sentIds.has(actual)),
    } satisfies Record<Exclude<GeneralFeature, typeof NONE>, number | boolean | undefined>;
    const byName = new Set([
      ...(comparison ? [] : [`instead:${wanted.type}:${sighting.type}`]),
      ...failed.map(({ name }) => `failed:${name}`),
      ...valuesOf(sighting.fields).flatMap(([name, value]) => (lastSentIds.has(value) ? [`echo:${name}`] : [])),
    ]);
    const features: [string, number][] = [
      ...Object.entries(general).flatMap(([name, value]): [string, number][] => (value ? [[name, Number(value)]] : [])),
      ...[...byName].filter((name) => name.length <= MAX_FEATURE_NAME).map((name): [string, number] => [name, 1]),
    ];
    return Object.fromEntries(features.slice(0, MAX_FEATURES));
  };
}
