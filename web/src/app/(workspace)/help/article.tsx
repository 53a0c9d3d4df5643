import { clipboardTextOf, type HelpEntry } from "@tarpon/shared/help";
import { Copy } from "lucide-react";
import { createContext, type MouseEvent, type ReactNode, use } from "react";
import { Button } from "@/ui/button.tsx";
import { copyText } from "@/ui/copyable.tsx";
import { KINDS } from "./kinds.ts";

// The parts that every entry is made of.

export const EntryLinks = createContext({ hrefOf: (_id: string): string => "", open(_id: string) {} });

export function EntryLink({ id, children }: { id: string; children: ReactNode }) {
  const { hrefOf, open } = use(EntryLinks);
  function follow(event: MouseEvent) {
    if (event.ctrlKey || event.metaKey || event.shiftKey) return;
    event.preventDefault();
    open(id);
  }
  return (
    <a href={hrefOf(id)} onClick={follow} className="link">
      {children}
    </a>
  );
}

export const CODE = "rounded bg-hover px-1 py-px font-mono text-xs";

/** A declaration's text, in which backticks mark code. */
export const Prose = ({ children }: { children: string }) =>
  children.split("`").map((part, place) =>
    place % 2 === 0 ? (
      part
    ) : (
      // biome-ignore lint/suspicious/noArrayIndexKey: the parts of a fixed text
      <code key={place} className={CODE}>
        {part}
      </code>
    ),
  );

interface HeadingProps {
  kind: HelpEntry["kind"];
  name: string;
  /** In place of the name of its kind. */
  label?: string;
  notes?: (string | false | undefined)[];
  tools?: ReactNode;
}

export function ArticleHeading({ kind, name, label = KINDS[kind].label, notes = [], tools }: HeadingProps) {
  return (
    <header className="flex flex-wrap items-start gap-x-4 gap-y-2">
      <div className="wrap-anywhere min-w-48 flex-1">
        <h2 className="font-semibold text-lg">{name}</h2>
        <p className="text-muted">{[label, ...notes].filter(Boolean).join(" · ")}</p>
      </div>
      {tools}
    </header>
  );
}

export function ArticleSection({ title, tools, children }: { title: string; tools?: ReactNode; children: ReactNode }) {
  return (
    <section className="flex flex-col items-start gap-1.5">
      <div className="flex min-h-6.5 flex-wrap items-center gap-x-3 gap-y-1">
        <h3 className="font-semibold">{title}</h3>
        {tools}
      </div>
      {children}
    </section>
  );
}

export const copyCells = (what: string, cells: string[][]) => copyText(what, clipboardTextOf(cells));

export const CopyButton = ({ children, onClick }: { children: string; onClick(): void }) => (
  <Button size="small" icon={Copy} onClick={onClick}>
    {children}
  </Button>
);

/** Rows as a spreadsheet shows them, under their header. */
export function CellGrid({ label, cells: [header = [], ...rows] }: { label: string; cells: string[][] }) {
  const cell = "whitespace-pre border-r px-2 py-1 text-left last:border-r-0";
  return (
    // biome-ignore lint/a11y/noNoninteractiveTabindex: the keyboard must be able to scroll it
    <section aria-label={label} tabIndex={0} className="max-w-full overflow-x-auto rounded-md border">
      <table className="font-mono text-xs/5">
        <thead className="bg-panel text-muted">
          <tr>
            {header.map((name) => (
              <th key={name} scope="col" className={`${cell} font-medium`}>
                {name}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {rows.map((row, place) => (
            // biome-ignore lint/suspicious/noArrayIndexKey: the rows of a fixed example
            <tr key={place} className="border-t">
              {header.map((name, column) => (
                <td key={name} className={cell}>
                  {row[column]}
                </td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </section>
  );
}

interface Term {
  name: string;
  /** Under the name. */
  note?: ReactNode;
  meaning: ReactNode;
}

export function Terms({ terms }: { terms: Term[] }) {
  return (
    <dl className="grid w-full max-w-4xl grid-cols-[fit-content(45%)_minmax(0,1fr)] divide-y rounded-md border">
      {terms.map(({ name, note, meaning }) => (
        <div key={name} className="wrap-anywhere col-span-2 grid grid-cols-subgrid gap-x-6 px-3 py-1.5">
          <dt className="font-mono text-xs/5">
            {name}
            {note && <span className="block font-sans text-muted">{note}</span>}
          </dt>
          <dd>{meaning}</dd>
        </div>
      ))}
    </dl>
  );
}
