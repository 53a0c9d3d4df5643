import { Meter } from "@base-ui/react/meter";
import { QUOTA_NAMES, type QuotaName, type Usage } from "@tarpon/shared/contracts";
import { formatCount } from "@tarpon/shared/report";
import clsx from "clsx";
import { formatSize } from "@/ui/format.ts";

const NEARLY_FULL = 0.8;

const LABELS: Record<QuotaName, string> = {
  members: "Members, invitations",
  apiKeys: "API keys",
  environments: "Environments",
  matrices: "Test scripts",
  dictionaries: "Dictionaries",
  runners: "Runners",
  temporaryRunners: "Big Button runners",
  queuedRuns: "Queued runs",
  fileBytes: "Files and reports",
};

export function Quotas({ usage }: { usage: Usage }) {
  return (
    <div className="divide-y rounded-md border">
      {QUOTA_NAMES.map((name) => {
        const { used, limit } = usage[name];
        const amount = [used, limit].map(name === "fileBytes" ? formatSize : formatCount).join(" of ");
        const fill = used >= limit ? "bg-bad" : used >= limit * NEARLY_FULL ? "bg-warn-fill" : "bg-accent";
        return (
          <Meter.Root
            key={name}
            value={Math.min(used, limit)}
            max={limit}
            aria-valuetext={amount}
            className="grid grid-cols-[9rem_1fr_8rem] items-center gap-3 px-3 py-1.5"
          >
            <Meter.Label className="text-muted">{LABELS[name]}</Meter.Label>
            <Meter.Track className="h-1.5 overflow-hidden rounded-full bg-hover">
              <Meter.Indicator className={clsx(fill, used > 0 && "min-w-0.5")} />
            </Meter.Track>
            <span className="text-right tabular-nums">{amount}</span>
          </Meter.Root>
        );
      })}
    </div>
  );
}
