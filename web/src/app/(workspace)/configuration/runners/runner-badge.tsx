import type { Runner } from "@tarpon/shared/contracts";
import { Badge } from "@/ui/badge.tsx";
import type { Tone } from "@/ui/tones.ts";

const STATUSES: Record<Runner["status"], [Tone, string]> = {
  online: ["good", "Online"],
  starting: ["info", "Starting"],
  offline: ["idle", "Offline"],
  revoked: ["bad", "Revoked"],
};

export function RunnerBadge({ runner: { kind, status } }: { runner: Runner }) {
  const [tone, label] = STATUSES[status];
  return (
    <Badge tone={tone} busy={status === "starting"}>
      {kind === "hosted" && status === "offline" ? "On demand" : label}
    </Badge>
  );
}
