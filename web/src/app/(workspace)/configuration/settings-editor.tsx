import { useMutation } from "@tanstack/react-query";
import { plural } from "@tarpon/shared/report";
import { type FormEvent, type ReactNode, useRef, useState } from "react";
import { flushSync } from "react-dom";
import { useCommandKey } from "@/shell/shortcuts.ts";
import { UnsavedGuard } from "@/shell/unsaved-guard.tsx";
import { Button } from "@/ui/button.tsx";
import { ConfirmDialog } from "@/ui/dialog.tsx";
import { toast } from "@/ui/toasts.tsx";
import { Section, Sections } from "./parts.tsx";
import { type Setting, SettingRow } from "./setting-row.tsx";

export type Texts<Name extends string> = Partial<Record<Name, string>>;

export interface Group<Name extends string> {
  title: string;
  note?: string;
  settings: readonly Setting<Name>[];
}

/** What saving some edits would mean. */
export interface Review<Name extends string> {
  faults: Texts<Name>;
  /** To ask first. */
  question?: { title: string; action: string; children: ReactNode };
  save(): Promise<void>;
}

interface Props<Name extends string> {
  groups: readonly Group<Name>[];
  savedTexts: Texts<Name>;
  readOnly: boolean;
  review(edits: Texts<Name>): Review<Name>;
  /** Further sections, after the settings. */
  children?: ReactNode;
}

/** Settings that are edited as text, and then saved together. */
export function SettingsEditor<Name extends string>({ groups, savedTexts, readOnly, review, children }: Props<Name>) {
  const form = useRef<HTMLFormElement>(null);
  const [typed, setTyped] = useState<Texts<Name>>({});
  const [isChecked, setChecked] = useState(false);
  const [isAsking, setAsking] = useState(false);
  const differences = (texts: Texts<Name>, from: Texts<Name>) =>
    Object.fromEntries(Object.entries(texts).filter(([name, text]) => text !== from[name as Name])) as Texts<Name>;
  const edits = differences(typed, savedTexts);
  const count = Object.keys(edits).length;
  const { faults, question, save: store } = review(edits);

  async function save() {
    await store();
    // What was typed while the request was on its way is still to save.
    setTyped((now) => differences(now, typed));
    setChecked(false);
    setAsking(false);
    toast.done("Saved the settings.");
  }
  const saving = useMutation({ mutationFn: save });

  function submit(event: FormEvent) {
    event.preventDefault();
    if (count === 0 || saving.isPending || isAsking) return;
    flushSync(() => setChecked(true));
    if (Object.keys(faults).length > 0) form.current?.querySelector<HTMLElement>("[aria-invalid=true]")?.focus();
    else if (question) setAsking(true);
    else saving.mutate();
  }
  useCommandKey("s", () => form.current?.requestSubmit());

  return (
    <form ref={form} onSubmit={submit} className="flex flex-1 flex-col [&_:is(input,select,textarea)]:scroll-mb-20">
      <Sections>
        {groups.map(({ settings, ...heading }) => (
          <Section key={heading.title} {...heading}>
            <div className="divide-y rounded-md border">
              {settings.map((setting) => (
                <SettingRow
                  key={setting.name}
                  setting={setting}
                  text={typed[setting.name] ?? savedTexts[setting.name] ?? ""}
                  fault={isChecked ? faults[setting.name] : undefined}
                  readOnly={readOnly}
                  onChange={(text) => setTyped({ ...typed, [setting.name]: text })}
                />
              ))}
            </div>
          </Section>
        ))}
        {children}
      </Sections>
      {count > 0 && (
        <div className="sticky bottom-0 z-2 mt-auto flex items-center gap-2 border-t bg-panel px-5 py-2">
          <Button type="submit" variant="primary" busy={saving.isPending}>
            Save
          </Button>
          <Button onClick={() => setTyped({})}>Discard</Button>
          <p className="ml-2 text-muted">{plural(count, "unsaved change")}</p>
          <UnsavedGuard what="the settings" />
        </div>
      )}
      {isAsking && question && <ConfirmDialog {...question} onConfirm={save} onClose={() => setAsking(false)} />}
    </form>
  );
}
