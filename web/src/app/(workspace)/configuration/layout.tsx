"use client";

import {
  Activity,
  CircleUser,
  Cpu,
  Eraser,
  Gauge,
  History,
  KeyRound,
  ListOrdered,
  Lock,
  type LucideIcon,
  Mail,
  ScrollText,
  SlidersHorizontal,
  Users,
  Webhook,
} from "lucide-react";
import { usePathname } from "next/navigation";
import type { ReactNode } from "react";
import { CONFIGURATION_SECTIONS, paths } from "@/shell/paths.ts";
import { useMay } from "@/shell/role.ts";
import { ButtonLink } from "@/ui/button.tsx";
import { Link } from "@/ui/link.tsx";
import { Page } from "@/ui/page.tsx";
import { EmptyState } from "@/ui/states.tsx";

type Section = (typeof CONFIGURATION_SECTIONS)[number];

const SECTIONS: Record<Section, { label: string; icon: LucideIcon; forAdmins?: true }> = {
  settings: { label: "Settings", icon: SlidersHorizontal },
  members: { label: "Members", icon: Users },
  "api-keys": { label: "API keys", icon: KeyRound, forAdmins: true },
  notifications: { label: "Notifications", icon: Mail },
  webhooks: { label: "Webhooks", icon: Webhook, forAdmins: true },
  runners: { label: "Runners", icon: Cpu },
  logging: { label: "Logging", icon: ScrollText },
  "flight-recorder": { label: "Flight recorder", icon: Gauge, forAdmins: true },
  audit: { label: "Audit log", icon: History, forAdmins: true },
  ranking: { label: "Ranking", icon: ListOrdered },
  cleanup: { label: "Cleanup", icon: Eraser },
  status: { label: "Status", icon: Activity },
  account: { label: "Your account", icon: CircleUser },
};

function ForAdmins({ title }: { title: string }) {
  const members = <ButtonLink href={paths.configuration("members")}>See who the admins are</ButtonLink>;
  return (
    <Page title={title}>
      <EmptyState icon={Lock} title="Only admins can see this" action={members} />
    </Page>
  );
}

export default function ConfigurationLayout({ children }: { children: ReactNode }) {
  const name = usePathname().split("/")[2];
  const current = CONFIGURATION_SECTIONS.find((section) => section === name);
  const isAdmin = useMay("admin");
  const isOpen = (section: Section) => isAdmin || !SECTIONS[section].forAdmins;
  return (
    <div className="flex min-h-0 flex-1 max-md:flex-col">
      <nav
        aria-label="Configuration"
        className="flex shrink-0 gap-0.5 overflow-auto bg-panel p-2.5 max-md:border-b md:w-44 md:flex-col md:border-r"
      >
        {CONFIGURATION_SECTIONS.filter(isOpen).map((section) => {
          const { label, icon: Icon } = SECTIONS[section];
          return (
            <Link
              key={section}
              href={paths.configuration(section)}
              aria-current={section === current ? "page" : undefined}
              className="flex h-8 shrink-0 items-center gap-2 rounded-md px-2.5 font-medium text-muted hover:bg-hover hover:text-ink aria-[current]:bg-accent-soft aria-[current]:text-ink"
            >
              <Icon className="size-3.5" />
              {label}
            </Link>
          );
        })}
      </nav>
      <div className="flex min-h-0 min-w-0 flex-1 flex-col">
        {current && !isOpen(current) ? <ForAdmins title={SECTIONS[current].label} /> : children}
      </div>
    </div>
  );
}
