import { useQuery, useQueryClient } from "@tanstack/react-query";
import type { StoredDocument } from "@tarpon/shared/contracts";
import { plural } from "@tarpon/shared/report";
import { Download } from "lucide-react";
import Link from "next/link";
import { useState } from "react";
import { api, hrefOf } from "@/api/client.ts";
import { dictionaryFile } from "@/features/dictionaries/loading.ts";
import { paths } from "@/shell/paths.ts";
import { useMay } from "@/shell/role.ts";
import { Button, IconButton } from "@/ui/button.tsx";
import { ConfirmDialog } from "@/ui/dialog.tsx";
import { download } from "@/ui/download.ts";
import { formatSize } from "@/ui/format.ts";
import { PanelSection } from "@/ui/page.tsx";
import { Loaded } from "@/ui/states.tsx";
import { Time } from "@/ui/time.tsx";
import { toast } from "@/ui/toasts.tsx";
import { versionsQuery } from "./queries.ts";
import { saveFile } from "./saving.ts";

interface RestoreProps {
  old: StoredDocument;
  latest: StoredDocument;
  onRestored?(): void;
}

export function RestoreButton({ old, latest, onRestored }: RestoreProps) {
  const [asking, setAsking] = useState(false);
  const client = useQueryClient();
  if (!useMay("tester")) return null;

  async function restore() {
    const { bytes } = await dictionaryFile(client, old);
    const saved = await saveFile(bytes.slice(), { ...old, baseVersion: latest.version });
    toast.done(`Version ${saved.version} of ${old.name} is the same as version ${old.version}.`);
    onRestored?.();
  }

  return (
    <>
      <Button size="small" aria-label={`Restore version ${old.version}`} onClick={() => setAsking(true)}>
        Restore
      </Button>
      {asking && (
        <ConfirmDialog
          title={`Restore version ${old.version} of ${old.name}?`}
          action="Restore"
          onConfirm={restore}
          onClose={() => setAsking(false)}
        >
          It is saved again as the latest version, which new runs use. Version {latest.version} stays in the list.
        </ConfirmDialog>
      )}
    </>
  );
}

export function Versions({ latest }: { latest: StoredDocument }) {
  const { id } = latest;
  const versions = useQuery(versionsQuery(id));
  const fileOf = (version: number) => hrefOf(api.dictionaries[":id"].file.$path({ param: { id }, query: { version } }));
  return (
    <Loaded query={versions} what="the versions">
      {(all) => (
        <PanelSection title={plural(all.length, "version")}>
          {all.map((each) => {
            const { version, size, updatedAt } = each;
            const isOld = version < latest.version;
            return (
              <li key={version} className="flex h-10 items-center gap-3 whitespace-nowrap pr-2 pl-3 tabular-nums">
                <Link className="link" href={paths.dictionary({ id, version: isOld ? version : undefined })}>
                  Version {version}
                </Link>
                <span className="text-muted">{formatSize(size)}</span>
                <span className="flex-1 truncate">
                  <Time at={updatedAt} />
                </span>
                {isOld ? <RestoreButton old={each} latest={latest} /> : <span className="text-muted">In use</span>}
                <IconButton
                  icon={Download}
                  label={`Download version ${version}`}
                  onClick={() => download(fileOf(version))}
                />
              </li>
            );
          })}
        </PanelSection>
      )}
    </Loaded>
  );
}
