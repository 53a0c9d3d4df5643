import type { Service } from "@tarpon/shared/contracts";
import type { ServiceStatus } from "@tarpon/shared/services/forms";
import clsx from "clsx";
import { LoaderCircle } from "lucide-react";
import { Badge } from "@/ui/badge.tsx";
import { TONES, type Tone } from "@/ui/tones.ts";
import type { Order } from "./commands.ts";

interface Look {
  label: string;
  tone: Tone;
  busy?: boolean;
}

const STARTING: Look = { label: "Starting", tone: "info", busy: true };
const STOPPING: Look = { label: "Stopping", tone: "info", busy: true };
const STOPPED: Look = { label: "Stopped", tone: "idle" };

const LOOKS: Record<ServiceStatus, Look> = {
  CREATING: STOPPED,
  CREATED: STOPPED,
  INITIALIZING: STARTING,
  INITIALIZED: STOPPED,
  STARTING,
  STARTED: { label: "Started", tone: "good" },
  DISPOSING: STOPPING,
  DISPOSED: STOPPED,
  WARNING: { label: "Warning", tone: "warn" },
  ERROR: { label: "Error", tone: "bad" },
  DISABLED: { label: "Disabled", tone: "idle" },
};

export const isRunning = ({ status }: Service) => status === "STARTED" || status === "WARNING" || status === "STARTING";

export interface Standing extends Look {
  cause: string;
  /** It is up, on its way up, or will be brought up by the next runner. */
  canStop: boolean;
}

export interface LiveService extends Service {
  standing: Standing;
}

export function withStanding(service: Service, pending?: Order["action"]): LiveService {
  // Of several that were started together, the quick ones need not wait for the slow.
  const isAwaited = pending !== undefined && !(pending === "start" && isRunning(service));
  const look = isAwaited ? (pending === "stop" ? STOPPING : STARTING) : LOOKS[service.status];
  const isNews = look === LOOKS[service.status] && service.statusMessage !== look.label;
  const canStop = pending ? pending !== "stop" : isRunning(service) || (service.keepUp && service.status === "ERROR");
  const isDueBack = look === STOPPED && service.keepUp;
  const cause = isDueBack ? "It starts again when its runner does." : isNews ? service.statusMessage : "";
  return { ...service, standing: { ...look, cause, canStop } };
}

export function StatusBadge({ standing: { tone, busy, label } }: { standing: Standing }) {
  return (
    <Badge tone={tone} busy={busy}>
      {label}
    </Badge>
  );
}

export function StatusIcon({ standing: { tone, busy, label } }: { standing: Standing }) {
  const Icon = busy ? LoaderCircle : TONES[tone].icon;
  return (
    <Icon
      role="img"
      aria-label={label}
      className={clsx("size-3.5 shrink-0", TONES[tone].text, busy && "motion-safe:animate-spin")}
    />
  );
}
