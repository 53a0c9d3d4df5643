import type { EnumLabels } from "./model.ts";

/** The enum value names of one dictionary. */
export type FieldLabels = EnumLabels[string] | undefined;

/** Names come from users' files, so `constructor` must not find the prototype's. */
const own = <T>(record: Record<string, T> | undefined, key: string) =>
  record && Object.hasOwn(record, key) ? record[key] : undefined;

export const labelsOf = (labels: EnumLabels, dictionary: string | undefined): FieldLabels =>
  dictionary === undefined ? undefined : own(labels, dictionary);

export const labelOf = (labels: FieldLabels, field: string, value: string) => own(own(labels, field), value);
