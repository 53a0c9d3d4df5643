import type { TagGroup } from "@tarpon/shared/contracts";
import { formatCount } from "@tarpon/shared/report";
import { FolderTree, Pencil, Tags, Trash2 } from "lucide-react";
import { useMay } from "@/shell/role.ts";
import { useViewState } from "@/shell/view-state.ts";
import { Link } from "@/ui/link.tsx";
import { MenuItem, MoreMenu } from "@/ui/menu.tsx";
import type { Deed } from "./dialogs.tsx";

const ENTRY =
  "flex h-8 min-w-0 flex-1 items-center gap-2 rounded-md px-2.5 font-medium text-muted hover:bg-hover hover:text-ink aria-[current]:bg-accent-soft aria-[current]:text-ink";

interface Props {
  groups: readonly TagGroup[];
  shown: TagGroup | undefined;
  onDeed(deed: Deed): void;
}

export function GroupList({ groups, shown, onDeed }: Props) {
  const view = useViewState();
  const mayEdit = useMay("tester");
  return (
    <nav aria-label="Groups" className="flex w-60 shrink-0 flex-col gap-0.5 overflow-y-auto border-r bg-panel p-2.5">
      <div className="flex">
        <Link href={view.hrefWith({ group: undefined })} aria-current={shown ? undefined : "page"} className={ENTRY}>
          <Tags className="size-3.5 shrink-0" />
          All tags
        </Link>
      </div>
      {groups.map((group) => (
        <div key={group.id} className="flex items-center gap-0.5">
          <Link
            href={view.hrefWith({ group: group.id })}
            aria-current={group === shown ? "page" : undefined}
            title={group.name}
            className={ENTRY}
          >
            <FolderTree className="size-3.5 shrink-0" />
            <span className="truncate">{group.name}</span>
            <span className="ml-auto font-normal text-xs tabular-nums">{formatCount(group.tags)}</span>
          </Link>
          {mayEdit && (
            <MoreMenu of={group.name}>
              <MenuItem icon={Pencil} onClick={() => onDeed({ kind: "editGroup", group })}>
                Rename
              </MenuItem>
              <MenuItem icon={Trash2} danger onClick={() => onDeed({ kind: "deleteGroup", group })}>
                Delete
              </MenuItem>
            </MoreMenu>
          )}
        </div>
      ))}
    </nav>
  );
}
