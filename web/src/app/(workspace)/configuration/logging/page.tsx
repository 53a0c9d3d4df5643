"use client";

import { MAX_LOG_LINES } from "@tarpon/shared/contracts";
import { formatCount } from "@tarpon/shared/report";
import { Folder } from "lucide-react";
import { paths } from "@/shell/paths.ts";
import { ButtonLink } from "@/ui/button.tsx";
import { type SettingGroup, SettingsPage } from "../settings-form.tsx";
import { LEVEL_OPTIONS } from "./levels.ts";
import { ServiceLevels } from "./service-levels.tsx";

const control = { kind: "choice", options: LEVEL_OPTIONS } as const;

const GROUPS: SettingGroup[] = [
  {
    title: "Levels",
    note: `Each service and each runner keeps its latest ${formatCount(MAX_LOG_LINES)} lines.`,
    settings: [
      {
        name: "serviceLogLevel",
        label: "Services",
        hint: "For a service with no level of its own. Debug logs every message.",
        control,
      },
      { name: "runnerLogLevel", label: "Runners", hint: "What a runner says of its own work.", control },
    ],
  },
];

export default function LoggingPage() {
  const files = (
    <ButtonLink icon={Folder} href={paths.files("/logs")} prefetch={false}>
      Log files
    </ButtonLink>
  );
  return (
    <SettingsPage title="Logging" groups={GROUPS} actions={files}>
      <ServiceLevels />
    </SettingsPage>
  );
}
