import { usePathname } from "next/navigation";
import type { ReactNode } from "react";
import { paths } from "@/shell/paths.ts";
import { Page } from "@/ui/page.tsx";
import { Tabs } from "@/ui/tabs.tsx";

const TABS = [
  { label: "Libraries", href: paths.libraries() },
  { label: "History", href: paths.bigButtons() },
  { label: "Schedules", href: paths.schedules() },
  { label: "Test library", href: paths.testLibrary() },
];

interface Props {
  actions?: ReactNode;
  aside?: ReactNode;
  children: ReactNode;
}

/** The frame of each of the section's tabs. */
export function BigButtonSection({ children, ...page }: Props) {
  const here = usePathname();
  return (
    <Page title="Big Button" {...page}>
      <Tabs label="Big Button" tabs={TABS.map((tab) => ({ ...tab, current: tab.href === here }))} />
      {children}
    </Page>
  );
}
