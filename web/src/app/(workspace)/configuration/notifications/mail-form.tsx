import { useQueryClient } from "@tanstack/react-query";
import {
  type MailSettings,
  type MailSettingsChange,
  mailSettingsChangeSchema,
  RECIPIENT_LISTS,
  splitRecipients,
} from "@tarpon/shared/contracts";
import { api, bodyOf } from "@/api/client.ts";
import { asSentence } from "@/ui/form.tsx";
import { type Group, type Review, SettingsEditor, type Texts } from "../settings-editor.tsx";
import { mailSettingsQuery } from "./queries.ts";

type Name = keyof MailSettings;

const LINES = { kind: "lines" } as const;

const GROUPS: Group<Name>[] = [
  {
    title: "When",
    note: "Mail always goes out where a library has send_email or interrupt, and when a schedule cannot start.",
    settings: [
      {
        name: "onCompletion",
        label: "Also when a Big Button ends",
        hint: "With the results of its lists and scripts.",
        control: { kind: "check" },
      },
    ],
  },
  {
    title: "Recipients",
    note: "One address a line.",
    settings: [
      {
        name: "recipients",
        label: "Always",
        hint: "Whatever the outcome.",
        control: { kind: "lines", placeholder: "qa@example.com" },
      },
      {
        name: "failedRecipients",
        label: "On a failure",
        hint: "A case failed, or something did not run to its end.",
        control: LINES,
      },
      {
        name: "conditionallyPassedRecipients",
        label: "On a conditional pass",
        hint: "Nothing failed, but for known bugs.",
        control: LINES,
      },
      { name: "passedRecipients", label: "On a pass", hint: "Every case passed.", control: LINES },
    ],
  },
  {
    title: "Wording",
    settings: [
      { name: "subject", label: "Subject", hint: "The outcome follows it.", control: { kind: "text" } },
      { name: "prefix", label: "Prefix", hint: "Plain text, above the results.", control: LINES },
      { name: "postfix", label: "Postfix", hint: "Plain text, below the results.", control: LINES },
    ],
  },
];

const textsOf = (settings: MailSettings): Texts<Name> =>
  Object.fromEntries(Object.entries(settings).map(([name, value]) => [name, [value].flat().join("\n")]));

function settingOf(name: string, text: string): unknown {
  if (RECIPIENT_LISTS.some((list) => list === name)) return splitRecipients(text);
  return name === "onCompletion" ? text === "true" : text;
}

export function MailForm({ saved, readOnly }: { saved: MailSettings; readOnly: boolean }) {
  const client = useQueryClient();
  async function save(json: MailSettingsChange) {
    client.setQueryData(mailSettingsQuery.queryKey, await bodyOf(api.notifications.settings.$patch({ json })));
  }
  function review(edits: Texts<Name>): Review<Name> {
    const values = Object.entries(edits).map(([name, text]) => [name, settingOf(name, text)]);
    const { data = {}, error } = mailSettingsChangeSchema.safeParse(Object.fromEntries(values));
    const faults = (error?.issues ?? []).toReversed().map(({ path, message }) => [path[0], asSentence(message)]);
    return { faults: Object.fromEntries(faults), save: () => save(data) };
  }
  return <SettingsEditor groups={GROUPS} savedTexts={textsOf(saved)} readOnly={readOnly} review={review} />;
}
