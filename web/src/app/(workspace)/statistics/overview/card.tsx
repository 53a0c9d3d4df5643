import { type ReactNode, useId } from "react";

interface Props {
  title: string;
  note?: string;
  action?: ReactNode;
  children: ReactNode;
}

export function Card({ title, note, action, children }: Props) {
  const id = useId();
  return (
    <section aria-labelledby={id} className="min-w-0 shrink-0 overflow-hidden rounded-lg border">
      <div className="flex h-11 items-center gap-3 border-b pr-3 pl-5">
        <h2 id={id} className="whitespace-nowrap font-semibold">
          {title}
        </h2>
        <span className="mr-auto truncate text-muted">{note}</span>
        {action}
      </div>
      <div className="overflow-x-auto [&_tr:last-child>td]:border-b-0">{children}</div>
    </section>
  );
}
