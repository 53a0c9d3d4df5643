import { type ReactNode, useId } from "react";

/** A page of `Section`s, no wider than is easy to read. */
export function Sections({ children }: { children: ReactNode }) {
  return (
    // biome-ignore lint/a11y/noNoninteractiveTabindex: the keyboard must be able to scroll a page without controls
    <div tabIndex={0} className="flex w-full max-w-4xl flex-col gap-6 p-5 -outline-offset-2">
      {children}
    </div>
  );
}

interface Props {
  title: string;
  note?: ReactNode;
  action?: ReactNode;
  children: ReactNode;
}

export function Section({ title, note, action, children }: Props) {
  const id = useId();
  return (
    <section aria-labelledby={id} className="flex flex-col gap-2">
      <div className="flex items-end justify-between gap-4">
        <div>
          <h2 id={id} className="font-semibold">
            {title}
          </h2>
          {note && <p className="text-muted">{note}</p>}
        </div>
        {action}
      </div>
      {children}
    </section>
  );
}

/** Around a `Table` in a section. */
export const FRAMED =
  "overflow-x-auto rounded-md border [&_table]:min-w-lg [&_tr>:first-child]:pl-3 [&_tr>:last-child]:pr-3 [&_tr:last-child>td]:border-b-0";

/** Stands for a section's empty list. */
export const Nothing = ({ children }: { children: ReactNode }) => (
  <p className="rounded-md border border-dashed px-3 py-4 text-center text-muted">{children}</p>
);

/** Names beside their values. */
export function Facts({ facts }: { facts: readonly (readonly [name: string, value: ReactNode])[] }) {
  return (
    <dl className="wrap-anywhere divide-y rounded-md border">
      {facts.map(([name, value]) => (
        <div key={name} className="grid grid-cols-[min(35%,9rem)_1fr] gap-3 px-3 py-1.5">
          <dt title={name} className="truncate text-muted">
            {name}
          </dt>
          <dd>{value}</dd>
        </div>
      ))}
    </dl>
  );
}
