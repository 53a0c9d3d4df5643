import {
  MAX_EXCLUDED_MESSAGES,
  MAX_PARALLEL_RUNS,
  MAX_RETENTION_DAYS,
  MAX_STORAGE_QUEUE_MEGABYTES,
  nameSchema,
  type SettingsChange,
  settingsChangeSchema,
  type WorkspaceSettings,
} from "@tarpon/shared/contracts";
import { formatCount } from "@tarpon/shared/report";

// A form holds each setting as text, under one flat name.

export type Retained = keyof WorkspaceSettings["retentionDays"];
export type SettingName = Exclude<keyof WorkspaceSettings, "retentionDays"> | `retentionDays.${Retained}` | "name";
export type SettingTexts = Partial<Record<SettingName, string>>;

const RETENTION = "retentionDays.";

export function textsOf({ retentionDays, excludedMessages, ...others }: WorkspaceSettings, name: string): SettingTexts {
  return {
    name,
    excludedMessages: excludedMessages.join("\n"),
    ...Object.fromEntries(Object.entries(others).map(([key, value]) => [key, String(value)])),
    ...Object.fromEntries(Object.entries(retentionDays).map(([kind, days]) => [RETENTION + kind, String(days ?? "")])),
  };
}

const wholeNumber = (text: string) => (/^\d+$/.test(text) ? Number(text) : Number.NaN);
const upTo = (most: number) => `Must be a whole number from 1 to ${formatCount(most)}.`;

/** One setting's change, and what to say if the API's schema refuses it. */
function reading(name: Exclude<SettingName, "name">, text: string): [change: object, complaint?: string] {
  if (name.startsWith(RETENTION)) {
    const days = text === "" ? null : wholeNumber(text);
    return [{ retentionDays: { [name.slice(RETENTION.length)]: days } }, upTo(MAX_RETENTION_DAYS)];
  }
  switch (name) {
    case "excludedMessages": {
      const names = [...new Set(text.split("\n").map((each) => each.trim()))].filter(Boolean);
      const isTooMany = names.length > MAX_EXCLUDED_MESSAGES;
      return [{ [name]: names }, isTooMany ? `At most ${MAX_EXCLUDED_MESSAGES} types can be left out.` : undefined];
    }
    case "parallelRuns":
      return [{ [name]: wholeNumber(text) }, upTo(MAX_PARALLEL_RUNS)];
    case "storageQueueMegabytes":
      return [{ [name]: wholeNumber(text) }, upTo(MAX_STORAGE_QUEUE_MEGABYTES)];
    case "storeAdminMessages":
    case "holdIfServicesNotStarted":
      return [{ [name]: text === "true" }];
    default:
      return [{ [name]: text }];
  }
}

const asSentence = ({ issues: [issue] }: { issues: { message: string }[] }) =>
  `${issue?.message.replace(/^./, (first) => first.toUpperCase())}.`;

/** Only what was edited, so that another admin's changes to the rest stand. */
export function changeOf(edits: SettingTexts): { name?: string; change: SettingsChange; faults: SettingTexts } {
  const faults: SettingTexts = {};
  let change: SettingsChange = {};
  for (const [name, text] of Object.entries(edits) as [SettingName, string][]) {
    if (name === "name") continue;
    const [value, complaint] = reading(name, text.trim());
    const { data, error } = settingsChangeSchema.safeParse(value);
    if (error) faults[name] = complaint ?? asSentence(error);
    else if (data.retentionDays) change.retentionDays = { ...change.retentionDays, ...data.retentionDays };
    else change = { ...change, ...data };
  }
  const renamed = nameSchema.optional().safeParse(edits.name);
  if (renamed.error) faults.name = asSentence(renamed.error);
  return { name: renamed.data, change, faults };
}

/** The kinds of data that a change would keep for less time, and so remove some of. */
export const shortened = (before: WorkspaceSettings, { retentionDays = {} }: SettingsChange) =>
  (Object.entries(retentionDays) as [Retained, number | null][]).flatMap(([kind, days]) =>
    days !== null && days < (before.retentionDays[kind] ?? Number.POSITIVE_INFINITY) ? [{ kind, days }] : [],
  );
