"use client";

import { useInfiniteQuery, useQuery } from "@tanstack/react-query";
import type { Tag } from "@tarpon/shared/contracts";
import { formatCount } from "@tarpon/shared/report";
import { Eraser, FolderPlus, Pencil, Plus, Tags, Trash2 } from "lucide-react";
import { useState } from "react";
import { ViewSearch } from "@/features/view-search.tsx";
import { paths } from "@/shell/paths.ts";
import { useMay } from "@/shell/role.ts";
import { useViewState } from "@/shell/view-state.ts";
import { Button } from "@/ui/button.tsx";
import { Link } from "@/ui/link.tsx";
import { MenuItem, MoreMenu } from "@/ui/menu.tsx";
import { Page } from "@/ui/page.tsx";
import { EmptyState, Loaded } from "@/ui/states.tsx";
import { type Column, ROW_LINK, RowActions } from "@/ui/table.tsx";
import { tagGroupsQuery, tagsQuery } from "../queries.ts";
import { PagedTable, Results } from "../results.tsx";
import { type Deed, TagDialog } from "./dialogs.tsx";
import { GroupList } from "./group-list.tsx";

function TagActions({ tag, onDeed }: { tag: Tag; onDeed(deed: Deed): void }) {
  const [mayEdit, isAdmin] = [useMay("tester"), useMay("admin")];
  if (!mayEdit) return null;
  return (
    <RowActions>
      <MoreMenu of={tag.name}>
        <MenuItem icon={Pencil} onClick={() => onDeed({ kind: "editTag", tag })}>
          Rename or move
        </MenuItem>
        <MenuItem icon={Trash2} danger onClick={() => onDeed({ kind: "deleteTag", tag })}>
          Delete
        </MenuItem>
        {isAdmin && tag.runs > 0 && (
          <MenuItem icon={Eraser} danger onClick={() => onDeed({ kind: "removeRuns", tag })}>
            Remove its runs from the statistics
          </MenuItem>
        )}
      </MoreMenu>
    </RowActions>
  );
}

function CoverageLink({ tag: { name } }: { tag: Tag }) {
  return (
    <RowActions>
      <Link
        href={paths.statistics("coverage", { tag: name, period: "all" })}
        title={`Coverage of ${name}`}
        className="text-accent hover:underline"
      >
        Coverage
      </Link>
    </RowActions>
  );
}

const columnsOf = (onDeed: (deed: Deed) => void): Column<Tag>[] => [
  {
    header: "Tag",
    cell: ({ name }) => (
      <Link href={paths.statistics("history", { tag: name, period: "all" })} title={name} className={ROW_LINK}>
        {name}
      </Link>
    ),
  },
  { header: "Group", cell: ({ group }) => group?.name ?? <span className="text-muted">None</span> },
  { header: "Runs", width: "w-24", align: "right", cell: ({ runs }) => formatCount(runs) },
  { header: "Coverage", hideHeader: true, width: "w-28", cell: (tag) => tag.runs > 0 && <CoverageLink tag={tag} /> },
  { header: "Actions", hideHeader: true, width: "w-20", cell: (tag) => <TagActions tag={tag} onDeed={onDeed} /> },
];

export default function TagsPage() {
  const view = useViewState();
  const mayEdit = useMay("tester");
  const [deed, setDeed] = useState<Deed>();
  const groups = useQuery(tagGroupsQuery);
  const shown = groups.data?.find(({ id }) => id === view.get("group"));
  const search = view.get("name");
  const tags = useInfiniteQuery({ ...tagsQuery({ search, groupId: shown?.id }), enabled: groups.data !== undefined });
  const actions = mayEdit && (
    <>
      <Button icon={FolderPlus} onClick={() => setDeed({ kind: "editGroup" })}>
        New group
      </Button>
      <Button icon={Plus} variant="primary" onClick={() => setDeed({ kind: "editTag" })}>
        New tag
      </Button>
    </>
  );
  return (
    <Page
      title="Tags and groups"
      context={<ViewSearch name="name" label="Search the tags" className="w-64" />}
      actions={actions}
    >
      <Loaded query={groups} what="the groups">
        {(all) => (
          <div className="flex min-h-0 flex-1">
            <GroupList groups={all} shown={shown} onDeed={setDeed} />
            <div className="flex min-w-0 flex-1 flex-col">
              <Results query={tags} what="the tags">
                {({ items }) =>
                  items.length === 0 ? (
                    <EmptyState icon={Tags} title={search || shown ? "No tag matches" : "No tags yet"}>
                      A run's tags appear here by themselves. Put those of a kind, such as releases, in a group.
                    </EmptyState>
                  ) : (
                    <PagedTable
                      label="Tags"
                      what="tags"
                      query={tags}
                      columns={columnsOf(setDeed)}
                      rows={items}
                      keyOf={({ id }) => id}
                    />
                  )
                }
              </Results>
            </div>
            {deed && <TagDialog deed={deed} groups={all} shownGroup={shown} onClose={() => setDeed(undefined)} />}
          </div>
        )}
      </Loaded>
    </Page>
  );
}
