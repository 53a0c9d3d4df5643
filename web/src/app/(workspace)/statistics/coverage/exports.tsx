import { useMutation } from "@tanstack/react-query";
import type { CoverageExport, CoverageSelectionInput } from "@tarpon/shared/contracts";
import type { Wanted } from "@tarpon/shared/coverage/view";
import { Download, FileSpreadsheet } from "lucide-react";
import { api, bodyOf } from "@/api/client.ts";
import { finishedJob, jobFileHref } from "@/api/jobs.ts";
import { Button } from "@/ui/button.tsx";
import { download } from "@/ui/download.ts";
import { Menu, MenuItem } from "@/ui/menu.tsx";

export function CoverageExports({ runs, wanted }: { runs: CoverageSelectionInput; wanted: Wanted }) {
  const { mutate, isPending } = useMutation({
    async mutationFn(table: CoverageExport["table"]) {
      const job = await bodyOf(api.coverage.exports.$post({ json: { runs, table, ...wanted } }));
      download(jobFileHref(await finishedJob(job)));
    },
  });
  const trigger = (
    <Button icon={Download} busy={isPending}>
      Export
    </Button>
  );
  return (
    <Menu trigger={trigger}>
      <MenuItem icon={FileSpreadsheet} onClick={() => mutate("coverage")}>
        {wanted.show === "all" && !wanted.search ? "Coverage" : "Coverage, as filtered"}
      </MenuItem>
      <MenuItem icon={FileSpreadsheet} onClick={() => mutate("latency")}>
        Latency
      </MenuItem>
    </Menu>
  );
}
