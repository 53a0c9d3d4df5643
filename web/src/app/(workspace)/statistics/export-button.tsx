import { useMutation } from "@tanstack/react-query";
import type { StatisticsExportInput } from "@tarpon/shared/contracts";
import { Download, FileSpreadsheet } from "lucide-react";
import { api, bodyOf } from "@/api/client.ts";
import { finishedJob, jobFileHref } from "@/api/jobs.ts";
import { Button } from "@/ui/button.tsx";
import { download } from "@/ui/download.ts";
import { Menu, MenuItem } from "@/ui/menu.tsx";
import { toast } from "@/ui/toasts.tsx";
import { localTimeZone } from "./filters/period.ts";

/** The server writes every row of the view, not only those loaded. The browser saves the file when it is ready. */
function useExport() {
  return useMutation({
    async mutationFn(request: StatisticsExportInput) {
      const json = { ...request, timeZone: localTimeZone() };
      const job = await finishedJob(await bodyOf(api.statistics.exports.$post({ json })));
      download(jobFileHref(job));
      for (const note of job.notes) toast.failed(note);
    },
  });
}

export function ExportButton({ of }: { of: StatisticsExportInput }) {
  const { mutate, isPending } = useExport();
  return (
    <Button icon={Download} busy={isPending} onClick={() => mutate(of)}>
      Export
    </Button>
  );
}

/** For a view with several files, by their labels. */
export function ExportMenu({ of }: { of: Record<string, StatisticsExportInput> }) {
  const { mutate, isPending } = useExport();
  const trigger = (
    <Button icon={Download} busy={isPending}>
      Export
    </Button>
  );
  return (
    <Menu trigger={trigger}>
      {Object.entries(of).map(([label, request]) => (
        <MenuItem key={label} icon={FileSpreadsheet} onClick={() => mutate(request)}>
          {label}
        </MenuItem>
      ))}
    </Menu>
  );
}
