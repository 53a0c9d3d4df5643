import { useMutation, useQuery, useQueryClient } from "@tanstack/react-query";
import type { WorkspaceSettings } from "@tarpon/shared/contracts";
import { plural } from "@tarpon/shared/report";
import { type FormEvent, type ReactNode, useRef, useState } from "react";
import { flushSync } from "react-dom";
import { api, bodyOf } from "@/api/client.ts";
import { meQuery } from "@/api/queries.ts";
import { useMay } from "@/shell/role.ts";
import { useCommandKey } from "@/shell/shortcuts.ts";
import { UnsavedGuard } from "@/shell/unsaved-guard.tsx";
import { Button } from "@/ui/button.tsx";
import { ConfirmDialog } from "@/ui/dialog.tsx";
import { Page } from "@/ui/page.tsx";
import { Loaded } from "@/ui/states.tsx";
import { toast } from "@/ui/toasts.tsx";
import { KINDS } from "./cleanup/kinds.ts";
import { Section, Sections } from "./parts.tsx";
import { settingsQuery, useMe } from "./queries.ts";
import { type Setting, SettingRow } from "./setting-row.tsx";
import { changeOf, type SettingName, type SettingTexts, shortened, textsOf } from "./setting-texts.ts";

export interface SettingGroup {
  title: string;
  note?: string;
  settings: readonly Setting[];
}

interface Props {
  title: string;
  groups: readonly SettingGroup[];
  actions?: ReactNode;
  /** Further sections, after the settings. */
  children?: ReactNode;
}

/** A page of some of the workspace's settings, which an admin edits and then saves together. */
export function SettingsPage({ title, actions, ...content }: Props) {
  const settings = useQuery(settingsQuery);
  const isAdmin = useMay("admin");
  return (
    <Page
      title={title}
      context={!isAdmin && <p className="text-muted">Only admins can change these.</p>}
      actions={actions}
    >
      <Loaded query={settings} what="the settings">
        {(saved) => <SettingsForm saved={saved} readOnly={!isAdmin} {...content} />}
      </Loaded>
    </Page>
  );
}

type FormProps = Pick<Props, "groups" | "children"> & { saved: WorkspaceSettings; readOnly: boolean };

function SettingsForm({ groups, saved, readOnly, children }: FormProps) {
  const client = useQueryClient();
  const form = useRef<HTMLFormElement>(null);
  const savedTexts = textsOf(saved, useMe()?.workspace.name ?? "");
  const [typed, setTyped] = useState<SettingTexts>({});
  const [isChecked, setChecked] = useState(false);
  const [isAsking, setAsking] = useState(false);
  const edits = Object.fromEntries(
    Object.entries(typed).filter(([name, text]) => text !== savedTexts[name as SettingName]),
  );
  const count = Object.keys(edits).length;
  const { name, change, faults } = changeOf(edits);
  const losses = shortened(saved, change);

  async function save() {
    if (Object.keys(change).length > 0) {
      client.setQueryData(settingsQuery.queryKey, await bodyOf(api.settings.$patch({ json: change })));
    }
    if (name) {
      const workspace = await bodyOf(api.workspace.$patch({ json: { name } }));
      client.setQueryData(meQuery.queryKey, (me) => me && { ...me, workspace });
    }
    // What was typed while the request was on its way is still to save.
    setTyped((now) =>
      Object.fromEntries(Object.entries(now).filter(([key, text]) => text !== typed[key as SettingName])),
    );
    setChecked(false);
    toast.done("Saved the settings.");
  }
  const saving = useMutation({ mutationFn: save });

  function submit(event: FormEvent) {
    event.preventDefault();
    if (count === 0 || saving.isPending || isAsking) return;
    flushSync(() => setChecked(true));
    if (Object.keys(faults).length > 0) form.current?.querySelector<HTMLElement>("[aria-invalid=true]")?.focus();
    else if (losses.length > 0) setAsking(true);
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
      {isAsking && (
        <ConfirmDialog
          title="Remove older data?"
          action="Save and remove"
          onConfirm={save}
          onClose={() => setAsking(false)}
        >
          From now on, and for good, this removes:
          {losses.map(({ kind, days }) => (
            <span key={kind} className="mt-1 ml-4 list-item text-ink">
              {KINDS[kind].removes(`more than ${plural(days, "day")} ago`)}
            </span>
          ))}
        </ConfirmDialog>
      )}
    </form>
  );
}
