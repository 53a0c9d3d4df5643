import { useMutation } from "@tanstack/react-query";
import type { ReportFormat, Run } from "@tarpon/shared/contracts";
import { Braces, Download, FileArchive, FileCode, FileText, type LucideIcon, Network } from "lucide-react";
import { api, bodyOf, hrefOf } from "@/api/client.ts";
import { finishedJob, jobFileHref } from "@/api/jobs.ts";
import { Button, IconButton } from "@/ui/button.tsx";
import { download } from "@/ui/download.ts";
import { formatSize } from "@/ui/format.ts";
import { Menu, MenuAbsence, MenuDownload, MenuItem, MenuSeparator } from "@/ui/menu.tsx";

const FORMATS: { format: ReportFormat; label: string; icon: LucideIcon }[] = [
  { format: "html", label: "HTML, opens offline", icon: FileText },
  { format: "json", label: "JSON", icon: Braces },
  { format: "junit", label: "JUnit XML", icon: FileCode },
];

export const reportHref = (id: string, format: ReportFormat | "pcap") =>
  hrefOf(api.runs[":id"].reports[":format"].$path({ param: { id, format }, query: { download: "true" } }));

export function ReportDownloads({ run: { id, number, capture, options }, compact }: { run: Run; compact?: boolean }) {
  const zip = useMutation({
    async mutationFn() {
      download(jobFileHref(await finishedJob(await bodyOf(api.runs[":id"].download.$post({ param: { id } })))));
    },
  });
  const trigger = compact ? (
    <IconButton icon={Download} label={`Download the report of run ${number}`} busy={zip.isPending} />
  ) : (
    <Button size="small" icon={Download} busy={zip.isPending}>
      Download
    </Button>
  );
  return (
    <Menu trigger={trigger}>
      <MenuItem icon={FileArchive} onClick={() => zip.mutate()}>
        Zip of all, with the matrix
      </MenuItem>
      <MenuSeparator />
      {FORMATS.map(({ format, label, icon }) => (
        <MenuDownload key={format} icon={icon} href={reportHref(id, format)}>
          {label}
        </MenuDownload>
      ))}
      {(capture || options.capture) && <MenuSeparator />}
      {capture && (
        <MenuDownload icon={Network} href={reportHref(id, "pcap")}>
          Traffic, as pcap ({formatSize(capture.size)})
        </MenuDownload>
      )}
      {!capture && options.capture && <MenuAbsence icon={Network}>No traffic capture is stored</MenuAbsence>}
    </Menu>
  );
}
