import { useInfiniteQuery, useMutation, useQuery } from "@tanstack/react-query";
import type { StoredDocument } from "@tarpon/shared/contracts";
import { Download, History } from "lucide-react";
import { api, bodyOf, request } from "@/api/client.ts";
import { upload } from "@/api/uploads.ts";
import { RunBadge } from "@/features/run-status.tsx";
import { paths, withQuery } from "@/shell/paths.ts";
import { useMay } from "@/shell/role.ts";
import { IconButton } from "@/ui/button.tsx";
import { download } from "@/ui/download.ts";
import { FilePicker } from "@/ui/file-drop.tsx";
import { formatSize } from "@/ui/format.ts";
import { Link } from "@/ui/link.tsx";
import { PanelSection } from "@/ui/page.tsx";
import { Loaded } from "@/ui/states.tsx";
import { Time } from "@/ui/time.tsx";
import { toast } from "@/ui/toasts.tsx";
import { recentRunsQuery, scriptVersionsQuery } from "./queries.ts";
import { fileHref, MATRIX_EXTENSIONS } from "./script-files.ts";

export function RecentRuns({ matrix }: { matrix: StoredDocument }) {
  const { data: runs } = useQuery(recentRunsQuery(matrix.id));
  if (!runs?.length) return null;
  return (
    <PanelSection title="Recent runs">
      {runs.map((run) => (
        <li key={run.id}>
          <Link href={paths.report(run.id)} className="flex items-center gap-3 px-3 py-1.5 hover:bg-panel">
            <span className="min-w-8 font-medium tabular-nums">#{run.number}</span>
            <RunBadge run={run} />
            <span className="flex-1 truncate text-muted">
              version {run.matrix.version}
              {run.options.range && `, cases ${run.options.range}`}
            </span>
            <Time at={run.createdAt} />
          </Link>
        </li>
      ))}
      <li className="px-3 py-1.5">
        <Link href={withQuery(paths.runs(), { matrix: matrix.id })} className="link">
          All its runs
        </Link>
      </li>
    </PanelSection>
  );
}

const fileOf = async (version: StoredDocument) =>
  new File([await (await request(fileHref(version))).blob()], version.fileName);

export function Versions({ matrix }: { matrix: StoredDocument }) {
  const versions = useInfiniteQuery(scriptVersionsQuery(matrix.id));
  const mayEdit = useMay("tester");
  const save = useMutation({
    async mutationFn(source: File | StoredDocument) {
      const uploadId = await upload(source instanceof File ? source : await fileOf(source));
      return bodyOf(api.matrices.$post({ json: { uploadId, name: matrix.name, baseVersion: matrix.version } }));
    },
    onSuccess: ({ name, version }) => toast.done(`${name} is at version ${version}.`),
  });

  return (
    <Loaded query={versions} what="the versions">
      {(rows) => (
        <PanelSection title="Versions">
          {rows.map((each) => (
            <li key={each.version} className="flex items-center gap-3 py-1 pr-1 pl-3">
              <Link href={paths.editor(matrix.id, { version: each.version })} className="link shrink-0">
                Version {each.version}
              </Link>
              <span title={each.fileName} className="flex-1 truncate text-muted">
                {formatSize(each.size)}
                {each.fileName !== matrix.name && `, ${each.fileName}`}
              </span>
              <Time at={each.updatedAt} />
              <span className="flex w-13 shrink-0 justify-end">
                {mayEdit && each.version !== matrix.version && (
                  <IconButton
                    icon={History}
                    label={`Save version ${each.version} again as the latest`}
                    disabled={save.isPending}
                    onClick={() => save.mutate(each)}
                  />
                )}
                <IconButton
                  icon={Download}
                  label={`Download version ${each.version}`}
                  onClick={() => download(fileHref(each))}
                />
              </span>
            </li>
          ))}
          {versions.hasNextPage && (
            <li className="px-3 py-1.5">
              <button type="button" className="link" onClick={() => versions.fetchNextPage()}>
                Show older versions
              </button>
            </li>
          )}
          {mayEdit && (
            <li className="p-1">
              <FilePicker
                size="small"
                variant="quiet"
                accept={MATRIX_EXTENSIONS}
                multiple={false}
                busy={save.isPending}
                onFiles={([file]) => file && save.mutate(file)}
              >
                Upload the next version, under any file name
              </FilePicker>
            </li>
          )}
        </PanelSection>
      )}
    </Loaded>
  );
}
