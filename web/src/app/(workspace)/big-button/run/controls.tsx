import { useMutation } from "@tanstack/react-query";
import type { BigButton, BigButtonRerun } from "@tarpon/shared/contracts";
import {
  CircleStop,
  Download,
  FileArchive,
  FileCode,
  FileSpreadsheet,
  ListChecks,
  ListX,
  Pause,
  Play,
  RotateCw,
  TextSelect,
} from "lucide-react";
import { useRouter } from "next/navigation";
import { useState } from "react";
import { api, bodyOf, hrefOf } from "@/api/client.ts";
import { finishedJob, jobFileHref } from "@/api/jobs.ts";
import { paths } from "@/shell/paths.ts";
import { useMay } from "@/shell/role.ts";
import { Button, ButtonLink } from "@/ui/button.tsx";
import { ConfirmDialog } from "@/ui/dialog.tsx";
import { download } from "@/ui/download.ts";
import { Menu, MenuDownload, MenuItem, MenuSeparator } from "@/ui/menu.tsx";

const routes = api["big-buttons"][":id"];

export function LiveControls({ run: { id, number, state } }: { run: BigButton }) {
  const [isAsking, setAsking] = useState(false);
  const isPaused = state === "PAUSED";
  const toggle = useMutation({ mutationFn: () => routes[isPaused ? "resume" : "pause"].$post({ param: { id } }) });
  if (!useMay("tester") || state === "STOPPING") return null;
  return (
    <>
      <Button
        icon={isPaused ? Play : Pause}
        variant={isPaused ? "primary" : "plain"}
        busy={toggle.isPending}
        onClick={() => toggle.mutate()}
      >
        {isPaused ? "Resume" : "Pause"}
      </Button>
      <Button icon={CircleStop} onClick={() => setAsking(true)}>
        Interrupt
      </Button>
      {isAsking && (
        <ConfirmDialog
          title={`Interrupt Big Button #${number}?`}
          action="Interrupt"
          onConfirm={() => routes.interrupt.$post({ param: { id } })}
          onClose={() => setAsking(false)}
        >
          The running scripts stop where they are, and the rest do not run. The reports so far are kept.
        </ConfirmDialog>
      )}
    </>
  );
}

function Rerun({ run: { id, outcome, failed } }: { run: BigButton }) {
  const router = useRouter();
  const { mutate, isPending } = useMutation({
    async mutationFn(json: BigButtonRerun) {
      router.push(paths.bigButton((await bodyOf(routes.rerun.$post({ param: { id }, json }))).id));
    },
  });
  if (!useMay("tester")) return null;
  const trigger = (
    <Button icon={RotateCw} busy={isPending}>
      Run again
    </Button>
  );
  return (
    <Menu trigger={trigger}>
      {outcome === "FAILED" && (
        <MenuItem icon={ListX} onClick={() => mutate({ scripts: "failed", cases: "all" })}>
          The scripts that did not pass
        </MenuItem>
      )}
      {failed > 0 && (
        <MenuItem icon={TextSelect} onClick={() => mutate({ scripts: "failed", cases: "failed" })}>
          Only the cases that did not pass
        </MenuItem>
      )}
      <MenuItem icon={RotateCw} onClick={() => mutate({ scripts: "all", cases: "all" })}>
        Every script
      </MenuItem>
    </Menu>
  );
}

export function ResultControls({ run }: { run: BigButton }) {
  const param = { id: run.id };
  const zip = useMutation({
    async mutationFn() {
      download(jobFileHref(await finishedJob(await bodyOf(routes.reports.$post({ param })))));
    },
  });
  const trigger = (
    <Button icon={Download} busy={zip.isPending}>
      Download
    </Button>
  );
  return (
    <>
      <ButtonLink icon={ListChecks} href={paths.statistics("coverage", { bigButton: run.id })}>
        Coverage
      </ButtonLink>
      <Rerun run={run} />
      <Menu trigger={trigger}>
        <MenuItem icon={FileArchive} onClick={() => zip.mutate()}>
          Zip of all reports
        </MenuItem>
        <MenuSeparator />
        <MenuDownload icon={FileSpreadsheet} href={hrefOf(routes["summary.csv"].$path({ param }))}>
          Summary CSV
        </MenuDownload>
        <MenuDownload icon={FileCode} href={hrefOf(routes["junit.xml"].$path({ param }))}>
          JUnit XML
        </MenuDownload>
      </Menu>
    </>
  );
}
