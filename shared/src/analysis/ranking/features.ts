import type { PlainFields } from "../../message/plain.ts";
import type { FieldComparison } from "../../report/model.ts";
import { idsOf, isIdField, valuesOf } from "./ids.ts";
import { type Features, MAX_FEATURE_NAME, MAX_FEATURES } from "./model.ts";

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
  /** How many messages that no row took came to its service between the checkpoint and it. */
  position?: number;
}

const damped = (count: number) => Math.round(Math.log2(1 + Math.min(count, 255)) * 100) / 100;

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
    const features = new Map<string, number>();
    const add = (name: string, value: number | boolean | undefined = 1) => {
      if (value && features.size < MAX_FEATURES && name.length <= MAX_FEATURE_NAME) features.set(name, Number(value));
    };
    const leaves = checkedLeaves(sighting.comparison ?? []);
    const failed = leaves.filter(({ status }) => status === "FAILED");
    const ids = idsOf(sighting.fields);

    add(sighting.comparison ? "sameType" : "otherType");
    add("exact", sighting.comparison !== undefined && !failed.length);
    add("failed", damped(failed.length));
    add("passed", damped(leaves.length - failed.length));
    add("failedKey", sighting.failsKey === true);
    add("reject", sighting.reject === true);
    add("admin", sighting.admin === true);
    add("otherService", sighting.otherService === true);
    add(sighting.timing, sighting.timing !== "inTime");
    add("taken", sighting.taken === true);
    add("position", damped(sighting.position ?? 0));
    add(
      "id.wanted",
      ids.some((id) => wantedIds.has(id)),
    );
    add(
      "id.lastSent",
      ids.some((id) => lastSentIds.has(id)),
    );
    add(
      "id.sent",
      ids.some((id) => sentIds.has(id)),
    );
    add(
      "id.ofAnother",
      failed.some(({ name, actual }) => isIdField(name) && sentIds.has(actual ?? "")),
    );
    if (!sighting.comparison) add(`instead:${wanted.type}:${sighting.type}`);
    for (const { name } of failed) add(`failed:${name}`);
    for (const [name, value] of valuesOf(sighting.fields)) add(`echo:${name}`, lastSentIds.has(value));
    return Object.fromEntries(features);
  };
}

export const featuresOf = (wanted: Wanted, sighting: Sighting): Features => featuresFor(wanted)(sighting);
