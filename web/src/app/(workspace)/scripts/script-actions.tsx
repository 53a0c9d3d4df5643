import { useMutation } from "@tanstack/react-query";
import type { Environment, StoredDocument } from "@tarpon/shared/contracts";
import { Download, Eye, FileSpreadsheet, Pencil, Play, SlidersHorizontal, TextCursorInput, Trash2 } from "lucide-react";
import { problemsOf } from "@/api/errors.ts";
import { useStartRun } from "@/features/start-run.ts";
import { paths } from "@/shell/paths.ts";
import { useMay } from "@/shell/role.ts";
import { useViewState } from "@/shell/view-state.ts";
import { Button, ButtonLink } from "@/ui/button.tsx";
import { MenuDownload, MenuItem, MenuSeparator, MoreMenu } from "@/ui/menu.tsx";
import { RowActions } from "@/ui/table.tsx";
import { toast } from "@/ui/toasts.tsx";
import { downloadAsWorkbook, fileHref } from "./script-files.ts";

/** A dialog to open. The page holds it, as a row may scroll away. */
export interface Deed {
  kind: "run" | "rename" | "delete";
  matrices: StoredDocument[];
}

interface Props {
  matrix: StoredDocument;
  environment?: Environment;
  onDeed(deed: Deed): void;
}

export function ScriptActions({ matrix, environment, onDeed }: Props) {
  const view = useViewState();
  const mayEdit = useMay("tester");
  const startRun = useStartRun();
  const workbook = useMutation({ mutationFn: downloadAsWorkbook });
  const run = useMutation({
    mutationFn: (environmentId: string) => startRun(matrix.id, environmentId),
    onError(error) {
      if (problemsOf(error).length > 0) view.push({ id: matrix.id });
      else toast.failed(error.message);
    },
    meta: { showsError: true },
  });
  const ask = (kind: Deed["kind"]) => () => onDeed({ kind, matrices: [matrix] });

  return (
    <RowActions>
      {mayEdit && (
        <Button
          size="small"
          icon={Play}
          aria-label={`Run ${matrix.name}`}
          disabled={!environment}
          busy={run.isPending}
          onClick={() => environment && run.mutate(environment.id)}
        >
          Run
        </Button>
      )}
      <ButtonLink
        size="square"
        variant="quiet"
        icon={mayEdit ? Pencil : Eye}
        href={paths.editor(matrix.id)}
        prefetch={false}
        title={mayEdit ? "Edit" : "View"}
        aria-label={`${mayEdit ? "Edit" : "View"} ${matrix.name}`}
      />
      <MoreMenu of={matrix.name}>
        {mayEdit && environment && (
          <MenuItem icon={SlidersHorizontal} onClick={ask("run")}>
            Run with options…
          </MenuItem>
        )}
        <MenuDownload icon={Download} href={fileHref(matrix)}>
          Download the file
        </MenuDownload>
        <MenuItem icon={FileSpreadsheet} onClick={() => workbook.mutate(matrix)}>
          Download as a workbook
        </MenuItem>
        {mayEdit && (
          <>
            <MenuSeparator />
            <MenuItem icon={TextCursorInput} onClick={ask("rename")}>
              Rename…
            </MenuItem>
            <MenuItem icon={Trash2} danger onClick={ask("delete")}>
              Delete…
            </MenuItem>
          </>
        )}
      </MoreMenu>
    </RowActions>
  );
}
