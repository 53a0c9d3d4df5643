"use client";

import { type SettingGroup, SettingsPage } from "../settings-form.tsx";

const GROUPS: SettingGroup[] = [
  {
    title: "Workspace",
    settings: [
      { name: "name", label: "Name", hint: "Shown to its members, and in invitations.", control: { kind: "text" } },
    ],
  },
  {
    title: "Comparison",
    note: "Defaults for a run's options, fixed when the run is queued.",
    settings: [
      {
        name: "failUnexpected",
        label: "Fail unexpected",
        hint: "What a blank #fail_unexpected means.",
        control: {
          kind: "choice",
          options: [
            { value: "N", label: "N: pass whatever is unlisted" },
            { value: "Y", label: "Y: fail on unlisted fields" },
            { value: "A", label: "A: fail on groups and entries too" },
          ],
        },
      },
      {
        name: "precision",
        label: "Precision",
        hint: "Decimals that differ by no more than this are equal. For example 0.0001 or 1e-10.",
        control: { kind: "text" },
      },
      {
        name: "similarOrder",
        label: "Similar messages",
        hint: "How a failed row lists the 10 messages that came nearest to matching.",
        control: {
          kind: "choice",
          options: [
            { value: "nearest", label: "Nearest first" },
            { value: "arrival", label: "In order of arrival" },
          ],
        },
      },
    ],
  },
  {
    title: "Runs",
    settings: [
      {
        name: "parallelRuns",
        label: "Side by side",
        hint: "How many runs that share no service may go at once.",
        control: { kind: "number", unit: "runs" },
      },
      {
        name: "holdIfServicesNotStarted",
        label: "Wait for services",
        hint: "A run that does not start the services waits for one that is down.",
        control: { kind: "check" },
      },
    ],
  },
  {
    title: "Message storage",
    note: "Rows still receive what is left out, and reports still show it. A rejected message is always stored.",
    settings: [
      {
        name: "storeAdminMessages",
        label: "Store session messages",
        hint: "Heartbeats, logons and the like.",
        control: { kind: "check" },
      },
      {
        name: "excludedMessages",
        label: "Message types to leave out",
        hint: "One on each line. A retrieve or countStored row about such a type fails, as it cannot know.",
        control: { kind: "lines", placeholder: "None" },
      },
      {
        name: "storageQueueMegabytes",
        label: "Storage queue",
        hint: "A runner's memory for messages that wait to be stored. The rest waits on its disk.",
        control: { kind: "number", unit: "MB" },
      },
    ],
  },
];

export default function WorkspaceSettingsPage() {
  return <SettingsPage title="Settings" groups={GROUPS} />;
}
