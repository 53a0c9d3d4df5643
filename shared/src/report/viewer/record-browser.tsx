import { type ReactNode, useCallback } from "react";
import type { Records, Section } from "../parts.ts";
import type { RecordFilter, RecordList } from "../record-list.ts";
import { formatCount, plural } from "../wording.ts";
import { useViewer } from "./context.ts";
import { Empty, Link, SearchBox } from "./controls.tsx";
import { useLoaded, useMatches } from "./hooks.ts";
import { navigate, toItem, toTab } from "./route.ts";
import { VirtualList } from "./virtual-list.tsx";

type Draw<S extends Section> = (record: Records[S], position: number) => ReactNode;

interface RecordBrowserProps<S extends Section> {
  list: RecordList<S>;
  label: string;
  noun: string;
  /** Memoised. */
  filter?: RecordFilter<Records[S]>;
  /** What is selected until the user chooses; undefined while that is being looked for. */
  initial: number | undefined;
  tools?: ReactNode;
  heading?: ReactNode;
  footer?: ReactNode;
  rowHeight?: number;
  className?: string;
  /** `above` is the position of the record listed before it, or -1. */
  row(record: Records[S], position: number, above: number): ReactNode;
  detail: Draw<S>;
}

function Loaded<S extends Section>(props: { list: RecordList<S>; position: number; draw: Draw<S> }) {
  const { list, position, draw } = props;
  const loaded = useLoaded(useCallback(() => list.at(position), [list, position]));
  if (!loaded) return null;
  return loaded.value ? draw(loaded.value, position) : <p className="lost">Missing from this report</p>;
}

/** A searchable list beside the details of its selected record. Only the parts in view are unpacked. */
export function RecordBrowser<S extends Section>(props: RecordBrowserProps<S>) {
  const { list, label, noun, filter, initial, tools, heading, rowHeight = 28, className = "", row, detail } = props;
  const { route } = useViewer();
  const matches = useMatches(list, filter);
  if (list.length === 0) return <Empty>No {noun}s were recorded.</Empty>;

  const count = matches ? matches.positions.length : list.length;
  const positionAt = (index: number) => matches?.positions[index] ?? index;
  const indexOf = (position = -1) => {
    if (matches) return matches.positions.indexOf(position);
    return Number.isInteger(position) && position < list.length ? Math.max(position, -1) : -1;
  };
  const wanted = indexOf(route.item ? Number(route.item) - 1 : initial);
  const selected = wanted < 0 && count > 0 && (matches || route.item) ? 0 : wanted;
  const searching = matches !== undefined && matches.progress < 1;
  const total = plural(list.length, noun);

  return (
    <div className={`browser ${className}`}>
      <div className="pane records">
        <div className="toolbar">
          <SearchBox label={`Search ${noun}s`} name="q" />
          {tools}
        </div>
        {heading}
        {count > 0 && (
          <VirtualList
            label={label}
            count={count}
            rowHeight={rowHeight}
            selected={selected}
            onSelect={(index, how) => navigate(toItem(positionAt(index)), how)}
            row={(index) => (
              <Loaded
                list={list}
                position={positionAt(index)}
                draw={(record, position) => row(record, position, positionAt(index - 1))}
              />
            )}
          />
        )}
        {count === 0 && (
          <Empty>
            {searching ? "Searching…" : `No ${noun} matches. `}
            {!searching && <Link to={toTab(route.tab)}>List all</Link>}
          </Empty>
        )}
        <div className="pane-foot">
          <output aria-busy={searching}>{matches ? `${formatCount(count)} of ${total}` : total}</output>
          {searching && <progress aria-label="Searching" value={matches.progress} />}
          {props.footer}
        </div>
      </div>
      {/* biome-ignore lint/a11y/noNoninteractiveTabindex: it scrolls, so the keyboard must reach it */}
      <section key={positionAt(selected)} className="detail" aria-label="Details" tabIndex={0}>
        {selected >= 0 && <Loaded list={list} position={positionAt(selected)} draw={detail} />}
      </section>
    </div>
  );
}
