import type { ReactNode } from "react";
import { Link } from "@/ui/link.tsx";

interface Item {
  name: string;
  href: string;
  current: boolean;
  before?: ReactNode;
  after?: ReactNode;
}

interface Props {
  label: string;
  items: readonly Item[];
  /** Above the list. */
  head?: ReactNode;
  /** The chosen item, beside the list. */
  children: ReactNode;
}

const reveal = (item: HTMLElement | null) => void item?.scrollIntoView({ block: "nearest" });

export function SideList({ label, items, head, children }: Props) {
  return (
    <div className="flex min-h-0 flex-1">
      <nav aria-label={label} className="flex w-60 shrink-0 flex-col border-r bg-panel 2xl:w-72">
        {head && <div className="flex h-12 shrink-0 items-center gap-2 border-b px-3">{head}</div>}
        <ul className="relative min-h-0 flex-1 scroll-py-2 overflow-y-auto p-2">
          {items.map(({ name, href, current, before, after }) => (
            <li key={name} ref={current ? reveal : undefined}>
              <Link
                href={href}
                title={name}
                aria-current={current ? "page" : undefined}
                className="flex h-8 items-center gap-2 rounded-md px-3 -outline-offset-2 hover:bg-hover aria-[current]:bg-accent-soft aria-[current]:font-medium"
              >
                {before}
                <span className="flex-1 truncate">{name}</span>
                {after}
              </Link>
            </li>
          ))}
        </ul>
      </nav>
      <div className="flex min-h-0 min-w-0 flex-1 flex-col">{children}</div>
    </div>
  );
}
