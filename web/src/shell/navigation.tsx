import {
  ArrowLeftRight,
  BookText,
  ChartColumn,
  CircleHelp,
  CirclePlay,
  FileSpreadsheet,
  Folder,
  ListChecks,
  Network,
  Settings,
} from "lucide-react";
import { usePathname, useRouter } from "next/navigation";
import { Link } from "@/ui/link.tsx";
import { paths } from "./paths.ts";

const SECTIONS = [
  { label: "Test scripts", href: paths.scripts(), icon: FileSpreadsheet },
  { label: "Runs", href: paths.runs(), icon: ListChecks },
  { label: "Big Button", href: paths.libraries(), icon: CirclePlay },
  { label: "Statistics", href: paths.statistics(), icon: ChartColumn },
  { label: "Environments", href: paths.environments(), icon: Network },
  { label: "Messages", href: paths.messages(), icon: ArrowLeftRight },
  { label: "Dictionaries", href: paths.dictionaries(), icon: BookText },
  { label: "Files", href: paths.files(), icon: Folder },
  { label: "Configuration", href: paths.configuration(), icon: Settings },
  { label: "Help", href: paths.help(), icon: CircleHelp },
];

const sectionOf = (path: string) => path.split("/")[1];

export function Navigation() {
  const router = useRouter();
  const current = sectionOf(usePathname());
  return (
    <nav aria-label="Sections" className="flex min-w-0 flex-1 self-stretch overflow-x-auto">
      {SECTIONS.map(({ label, href, icon: Icon }) => (
        <Link
          key={href}
          href={href}
          onPointerEnter={() => router.prefetch(href)}
          aria-current={sectionOf(href) === current ? "page" : undefined}
          className="flex shrink-0 items-center gap-1.5 border-transparent border-y-2 px-2.5 font-medium text-muted -outline-offset-4 hover:text-ink aria-[current]:border-b-accent aria-[current]:text-ink 2xl:px-3"
        >
          <Icon className="size-3.5 max-2xl:hidden" />
          {label}
        </Link>
      ))}
    </nav>
  );
}
