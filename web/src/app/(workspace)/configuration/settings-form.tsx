import { useQuery, useQueryClient } from "@tanstack/react-query";
import type { WorkspaceSettings } from "@tarpon/shared/contracts";
import { plural } from "@tarpon/shared/report";
import type { ReactNode } from "react";
import { api, bodyOf } from "@/api/client.ts";
import { meQuery } from "@/api/queries.ts";
import { useMay } from "@/shell/role.ts";
import { Page } from "@/ui/page.tsx";
import { Loaded } from "@/ui/states.tsx";
import { KINDS } from "./cleanup/kinds.ts";
import { settingsQuery, useMe } from "./queries.ts";
import { changeOf, type SettingName, type SettingTexts, shortened, textsOf } from "./setting-texts.ts";
import { type Group, type Review, SettingsEditor } from "./settings-editor.tsx";

export type SettingGroup = Group<SettingName>;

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

const questionOf = (losses: ReturnType<typeof shortened>) => ({
  title: "Remove older data?",
  action: "Save and remove",
  children: (
    <>
      From now on, and for good, this removes:
      {losses.map(({ kind, days }) => (
        <span key={kind} className="mt-1 ml-4 list-item text-ink">
          {KINDS[kind].removes(`more than ${plural(days, "day")} ago`)}
        </span>
      ))}
    </>
  ),
});

function SettingsForm({ saved, ...editor }: FormProps) {
  const client = useQueryClient();
  const savedTexts = textsOf(saved, useMe()?.workspace.name ?? "");

  function review(edits: SettingTexts): Review<SettingName> {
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
    }
    return { faults, save, question: losses.length > 0 ? questionOf(losses) : undefined };
  }
  return <SettingsEditor savedTexts={savedTexts} review={review} {...editor} />;
}
