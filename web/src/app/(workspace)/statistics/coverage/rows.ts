import type { Counts, Share } from "@tarpon/shared/contracts";
import { type CoverageView, type FieldLine, stateOf, type Wanted } from "@tarpon/shared/coverage/view";

/** A search opens what it finds until the list is this long. The rest open by hand. */
const MOST_OPENED_ROWS = 3000;

export interface Row {
  key: string;
  depth: 0 | 1 | 2;
  /** The components and groups that hold a field. */
  prefix?: string;
  name: string;
  /** A tag, a raw value, or a word on a message. */
  note?: string;
  counts: Counts;
  isListed: boolean;
  fields?: Share;
  values?: Share;
  /** Absent when there is nothing to open. */
  isOpen?: boolean;
}

export type Selected = ReturnType<typeof selectMessages>;

/** For sorting: what the runs met comes first. */
const isUntouched = (counts: Counts) => Number(stateOf(counts) === "never");

export function selectMessages(view: CoverageView, wanted: Wanted) {
  return [...view.select(wanted)].sort(
    ({ message: a }, { message: b }) => isUntouched(a.counts) - isUntouched(b.counts) || a.name.localeCompare(b.name),
  );
}

function rowsOfField(message: string, field: FieldLine, chosen: ReadonlyMap<string, boolean>): Row[] {
  const { path, name, tag, counts, isListed, share, values, isWanted } = field;
  const key = `${message}\n${path}`;
  const isOpen = values.length > 0 ? (chosen.get(key) ?? !isWanted) : undefined;
  const prefix = path.slice(0, -name.length);
  const own: Row = { key, depth: 1, prefix, name, note: tag, counts, isListed, values: share, isOpen };
  const below = (isOpen ? values : []).map(
    ({ value, name, ...line }): Row => ({
      ...line,
      key: `${key}\n${value}`,
      depth: 2,
      name: name || value,
      note: name ? value : undefined,
    }),
  );
  return [own, ...below];
}

/** `chosen` has the rows that the reader has opened or closed. */
export function rowsOf(selected: Selected, chosen: ReadonlyMap<string, boolean>): Row[] {
  const rows: Row[] = [];
  for (const { message, isFoundByName, fields } of selected) {
    const { name, isAdmin, ...line } = message;
    const opensItself = selected.length === 1 || (!isFoundByName && rows.length < MOST_OPENED_ROWS);
    const isOpen = fields().next().done ? undefined : (chosen.get(name) ?? opensItself);
    rows.push({ ...line, key: name, depth: 0, name, note: isAdmin ? "session" : undefined, isOpen });
    const opened = isOpen ? [...fields()].sort((a, b) => isUntouched(a.counts) - isUntouched(b.counts)) : [];
    for (const field of opened) rows.push(...rowsOfField(name, field, chosen));
  }
  return rows;
}
