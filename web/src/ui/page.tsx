import { X } from "lucide-react";
import type { ReactNode } from "react";
import { IconButton } from "./button.tsx";

/** The name of the browser's tab. */
export const Title = ({ children }: { children: string }) => <title>{`${children} · Tarpon`}</title>;

interface PageProps {
  title: string;
  /** Beside the title: a status, or what chooses the thing shown. */
  context?: ReactNode;
  actions?: ReactNode;
  /** A `SidePanel`. */
  aside?: ReactNode;
  children: ReactNode;
}

/** A fixed title bar over a body that scrolls. */
export function Page({ title, context, actions, aside, children }: PageProps) {
  return (
    <>
      <Title>{title}</Title>
      <div className="flex min-h-13 shrink-0 flex-wrap items-center gap-x-4 gap-y-2 border-b px-5 py-2">
        <h1 className="max-w-xl truncate font-semibold text-base lg:max-w-[min(36rem,38vw)]">{title}</h1>
        {context}
        <div className="ml-auto flex items-center gap-2">{actions}</div>
      </div>
      <div className="flex min-h-0 flex-1 max-lg:flex-col">
        <div className="flex min-h-0 min-w-0 flex-1 flex-col overflow-auto">{children}</div>
        {aside}
      </div>
    </>
  );
}

interface SidePanelProps {
  title: string;
  onClose(): void;
  children: ReactNode;
}

/** The details of the selected row. */
export function SidePanel({ title, onClose, children }: SidePanelProps) {
  return (
    <section aria-label={title} className="flex min-h-0 flex-col max-lg:flex-1 max-lg:border-t lg:w-[36%] lg:border-l">
      <div className="flex h-8 shrink-0 items-center justify-between gap-2 border-b bg-panel pr-2 pl-4">
        <h2 className="truncate font-semibold">{title}</h2>
        <IconButton icon={X} label="Close details" onClick={onClose} />
      </div>
      {/* biome-ignore lint/a11y/noNoninteractiveTabindex: the keyboard must be able to scroll it */}
      <div tabIndex={0} className="flex flex-1 flex-col gap-4 overflow-y-auto p-4 -outline-offset-2">
        {children}
      </div>
    </section>
  );
}

/** A titled list within a `SidePanel`. */
export function PanelSection({ title, children }: { title: string; children: ReactNode }) {
  return (
    <div>
      <h3 className="mb-1.5 font-medium text-muted text-xs">{title}</h3>
      <ul className="divide-y rounded-md border">{children}</ul>
    </div>
  );
}
