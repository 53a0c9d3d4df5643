import { useQuery } from "@tanstack/react-query";
import type { StoredDocument } from "@tarpon/shared/contracts";
import { paths } from "@/shell/paths.ts";
import { Dialog, DialogActions } from "@/ui/dialog.tsx";
import { formatSize } from "@/ui/format.ts";
import { Link } from "@/ui/link.tsx";
import { Loaded } from "@/ui/states.tsx";
import { Time } from "@/ui/time.tsx";
import { versionsQuery } from "../queries.ts";

export function VersionsDialog({ stored, onClose }: { stored: StoredDocument; onClose(): void }) {
  const versions = useQuery(versionsQuery(stored.id));
  return (
    <Dialog
      wide
      title={`Versions of ${stored.name}`}
      description="Open an earlier one to look at it, run it or restore it."
      onClose={onClose}
    >
      <Loaded query={versions} what="the versions">
        {(items) => (
          <ul aria-label="Versions" className="max-h-96 divide-y overflow-y-auto rounded-md border">
            {items.map(({ version, fileName, size, updatedAt }) => (
              <li key={version}>
                <Link
                  href={paths.editor(stored.id, { version })}
                  aria-current={version === stored.version || undefined}
                  className="flex items-center gap-4 px-3 py-2 tabular-nums -outline-offset-2 hover:bg-panel aria-[current]:bg-accent-soft"
                >
                  <span className="w-24 shrink-0 font-medium">Version {version}</span>
                  <span className="flex-1 truncate">{fileName}</span>
                  <span className="text-muted">{formatSize(size)}</span>
                  <span className="w-28 shrink-0 text-right">
                    <Time at={updatedAt} />
                  </span>
                </Link>
              </li>
            ))}
          </ul>
        )}
      </Loaded>
      <DialogActions closeLabel="Close" />
    </Dialog>
  );
}
