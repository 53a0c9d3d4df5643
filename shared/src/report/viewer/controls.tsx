import { Fragment, type MouseEvent, type ReactNode, useState } from "react";
import { formatCount, printable } from "../wording.ts";
import { type Cell, useViewer } from "./context.ts";
import { formatRoute, navigate, type Route } from "./route.ts";

interface LinkProps {
  to: Route;
  className?: string;
  current?: boolean;
  children: ReactNode;
}

const opensElsewhere = (event: MouseEvent) => event.ctrlKey || event.metaKey || event.shiftKey;

export function Link({ to, className, current, children }: LinkProps) {
  const { route } = useViewer();
  return (
    <a
      href={formatRoute({ ...route, ...to })}
      className={className}
      aria-current={current || undefined}
      onClick={(event) => {
        if (opensElsewhere(event)) return;
        event.preventDefault();
        navigate(to);
      }}
    >
      {children}
    </a>
  );
}

/** A link into the editor where the host offers one, and otherwise plain text. */
export function CellLink({ cell, children }: { cell: Cell; children?: ReactNode }) {
  const { linkToCell, openLink } = useViewer();
  const href = linkToCell?.(cell);
  const text = children ?? `Row ${cell.row}${cell.column ? `, column ${printable(cell.column)}` : ""}`;
  if (!href) return <span>{text}</span>;
  return (
    <a
      href={href}
      title="Open in the matrix"
      onClick={(event) => {
        if (!openLink || opensElsewhere(event)) return;
        event.preventDefault();
        openLink(href);
      }}
    >
      {text}
    </a>
  );
}

interface ChoiceProps {
  label: string;
  name: keyof Route;
  /** A value for the route, and its caption. */
  options: (readonly [string, ReactNode])[];
  /** Chosen when the route names none of the options. */
  otherwise?: string;
}

export function Choice({ label, name, options, otherwise = "" }: ChoiceProps) {
  const wanted = useViewer().route[name];
  const chosen = options.some(([value]) => value === wanted) ? wanted : otherwise;
  return (
    <fieldset className="choice" aria-label={label}>
      {options.map(([value, caption]) => (
        <button
          key={value}
          type="button"
          aria-pressed={value === chosen}
          onClick={() => navigate({ [name]: value }, "replace")}
        >
          {caption}
        </button>
      ))}
    </fieldset>
  );
}

export function Switch({ label, name, value }: { label: string; name: keyof Route; value: string }) {
  const isOn = useViewer().route[name] === value;
  return (
    <label>
      <input
        type="checkbox"
        checked={isOn}
        onChange={() => navigate({ [name]: isOn ? undefined : value }, "replace")}
      />
      {label}
    </label>
  );
}

export function SearchBox({ label, name }: { label: string; name: "find" | "q" }) {
  const { route } = useViewer();
  return (
    <input
      type="search"
      name={name}
      aria-label={label}
      placeholder={label}
      autoComplete="off"
      spellCheck={false}
      value={route[name] ?? ""}
      onChange={(event) => navigate({ [name]: event.currentTarget.value }, "replace")}
      onKeyDown={(event) => {
        if (event.key !== "ArrowDown" && event.key !== "Enter") return;
        event.preventDefault();
        event.currentTarget.closest(".pane")?.querySelector<HTMLElement>("[role=listbox]")?.focus();
      }}
    />
  );
}

export function Facts({ facts }: { facts: [string, ReactNode][] }) {
  return (
    <dl className="facts">
      {facts.map(
        ([name, value]) =>
          value !== undefined &&
          value !== "" && (
            <div key={name}>
              <dt>{name}</dt>
              <dd>{typeof value === "string" ? printable(value) : value}</dd>
            </div>
          ),
      )}
    </dl>
  );
}

export function Section({ title, tools, children }: { title: ReactNode; tools?: ReactNode; children: ReactNode }) {
  return (
    <div className="section">
      <div className="section-title">
        <h3>{title}</h3>
        {tools}
      </div>
      {children}
    </div>
  );
}

export const Empty = ({ children }: { children: ReactNode }) => <p className="empty">{children}</p>;

/** How many of `total` things to draw, and a button for more: one enormous message must not freeze the page. */
export function useLimit(total: number, first: number, noun: string): [number, ReactNode] {
  const [limit, setLimit] = useState(first);
  const more = total > limit && (
    <button type="button" className="more" onClick={() => setLimit(limit * 4)}>
      Show more ({formatCount(total - limit)} {noun} left)
    </button>
  );
  return [limit, more];
}

/** Rows that never move, keyed by their place. */
export const eachOf = <T,>(items: readonly T[], draw: (item: T, index: number) => ReactNode) =>
  // biome-ignore lint/suspicious/noArrayIndexKey: the lists are fixed, and their items have no identity
  items.map((item, index) => <Fragment key={index}>{draw(item, index)}</Fragment>);
