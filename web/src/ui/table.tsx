import clsx from "clsx";
import type { ReactNode } from "react";

export interface Column<Row> {
  header: string;
  cell(row: Row): ReactNode;
  /** A width class. The columns without one share what is left. */
  width?: string;
  align?: "right";
  /** For a column of buttons, whose header only a screen reader needs. */
  hideHeader?: boolean;
}

interface TableProps<Row> {
  label: string;
  columns: readonly Column<Row>[];
  rows: readonly Row[];
  keyOf(row: Row): string;
  selectedKey?: string;
}

const CELL = "truncate border-b px-3 first:pl-5 last:pr-5";

export function Table<Row>({ label, columns, rows, keyOf, selectedKey }: TableProps<Row>) {
  return (
    <table aria-label={label} className="w-full min-w-2xl table-fixed border-separate border-spacing-0 tabular-nums">
      <thead>
        <tr>
          {columns.map(({ header, width, align, hideHeader }) => (
            <th
              key={header}
              scope="col"
              className={clsx(
                CELL,
                "sticky top-0 z-1 h-8 bg-panel font-medium text-muted text-xs",
                align ? "text-right" : "text-left",
                width,
              )}
            >
              <span className={clsx(hideHeader && "sr-only")}>{header}</span>
            </th>
          ))}
        </tr>
      </thead>
      <tbody>
        {rows.map((row) => (
          <tr
            key={keyOf(row)}
            aria-current={keyOf(row) === selectedKey || undefined}
            className="relative hover:bg-panel aria-[current]:bg-accent-soft"
          >
            {columns.map(({ header, cell, align }) => (
              <td key={header} className={clsx(CELL, "h-9.5", align && "text-right")}>
                {cell(row)}
              </td>
            ))}
          </tr>
        ))}
      </tbody>
    </table>
  );
}

/** The class of the one link that a click anywhere on its row follows. */
export const ROW_LINK = "font-medium after:absolute after:inset-0";

/** Holds a row's other controls, above its link. */
export function RowActions({ children }: { children: ReactNode }) {
  return <span className="relative flex items-center justify-end gap-1">{children}</span>;
}
