import type { ReportFormat, Run } from "@tarpon/shared/contracts";
import { Braces, Download, FileCode, FileText, type LucideIcon } from "lucide-react";
import { api, hrefOf } from "@/api/client.ts";
import { Button, IconButton } from "@/ui/button.tsx";
import { Menu, MenuDownload } from "@/ui/menu.tsx";

const FORMATS: { format: ReportFormat; label: string; icon: LucideIcon }[] = [
  { format: "html", label: "HTML, opens offline", icon: FileText },
  { format: "json", label: "JSON", icon: Braces },
  { format: "junit", label: "JUnit XML", icon: FileCode },
];

export function ReportDownloads({ run: { id, number }, compact }: { run: Run; compact?: boolean }) {
  const trigger = compact ? (
    <IconButton icon={Download} label={`Download the report of run ${number}`} />
  ) : (
    <Button size="small" icon={Download}>
      Download
    </Button>
  );
  return (
    <Menu trigger={trigger}>
      {FORMATS.map(({ format, label, icon }) => (
        <MenuDownload
          key={format}
          icon={icon}
          href={hrefOf(
            api.runs[":id"].reports[":format"].$path({ param: { id, format }, query: { download: "true" } }),
          )}
        >
          {label}
        </MenuDownload>
      ))}
    </Menu>
  );
}
