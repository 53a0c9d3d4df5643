import { useMutation } from "@tanstack/react-query";
import type { Run } from "@tarpon/shared/contracts";
import { ListX, Play, RotateCw } from "lucide-react";
import { api, bodyOf } from "@/api/client.ts";
import { casesDone } from "@/features/run-status.tsx";
import { useOpenRun, useStartRun } from "@/features/start-run.ts";
import { useMay } from "@/shell/role.ts";
import { Button, IconButton } from "@/ui/button.tsx";
import { Menu, MenuItem } from "@/ui/menu.tsx";

interface Props {
  run: Run;
  compact?: boolean;
  /** The files that ran went with the report. */
  isCleanedUp?: boolean;
}

export function RunAgain({ run, compact, isCleanedUp }: Props) {
  const [openRun, startRun] = [useOpenRun(), useStartRun()];
  const { mutate, isPending } = useMutation({ mutationFn: (start: () => Promise<void>) => start() });
  if (!useMay("tester")) return null;

  const { id, number, matrix, environment, options, tags, autostart } = run;
  const [matrixId, environmentId] = [matrix.id, environment?.id];
  if (isCleanedUp && !(matrixId && environmentId)) return null;
  const rerun = (cases: "failed" | "all") => () =>
    mutate(async () => openRun(await bodyOf(api.runs[":id"].rerun.$post({ param: { id }, json: { cases } }))));
  const isCutShort = run.status !== "EXECUTED" && casesDone(run) < run.plannedCases;
  const version = matrix.version ? `version ${matrix.version}` : "the same file";
  const trigger = compact ? (
    <IconButton icon={RotateCw} label={`Repeat run ${number}`} disabled={isPending} />
  ) : (
    <Button size="small" icon={RotateCw} busy={isPending}>
      Run again
    </Button>
  );

  return (
    <Menu trigger={trigger}>
      {matrixId && environmentId && (
        <MenuItem
          icon={Play}
          onClick={() => mutate(() => startRun(matrixId, environmentId, { options, tags, autostart }))}
        >
          With the latest version
        </MenuItem>
      )}
      {!isCleanedUp && (run.failed > 0 || isCutShort) && (
        <MenuItem icon={ListX} onClick={rerun("failed")}>
          {isCutShort ? "Failed and unreached" : "Failed"} cases of {version}
        </MenuItem>
      )}
      {!isCleanedUp && (
        <MenuItem icon={RotateCw} onClick={rerun("all")}>
          {options.range ? "The same" : "All"} cases of {version}
        </MenuItem>
      )}
    </Menu>
  );
}
