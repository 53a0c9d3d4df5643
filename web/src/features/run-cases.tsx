import { useVirtualizer } from "@tanstack/react-virtual";
import { type Check, formatRange, parseRange } from "@tarpon/shared/contracts";
import { messageOf } from "@tarpon/shared/problems";
import { formatCount, plural } from "@tarpon/shared/report";
import clsx from "clsx";
import { useId, useRef } from "react";
import { CONTROL } from "@/ui/fields.tsx";

const ROW_HEIGHT = 28;

/** A range, or null once every case is unticked: a blank range means all. */
export type ChosenCases = string | null;

interface Props {
  /** Absent for several matrices, or one that does not compile. */
  check?: Check;
  range: ChosenCases;
  onChange(range: ChosenCases): void;
}

function read(range: ChosenCases, lastCase: number): { has(position: number): boolean; fault?: string } {
  try {
    return { has: range === null ? () => false : parseRange(range, lastCase) };
  } catch (error) {
    return { has: () => false, fault: messageOf(error) };
  }
}

/** A range and a list of boxes that stay in step. */
export function CaseChoice({ check, range, onChange }: Props) {
  const id = useId();
  const { has, fault } = read(range, check?.lastCase ?? Number.POSITIVE_INFINITY);
  return (
    <div className="flex flex-col gap-1">
      <label htmlFor={id} className="font-medium">
        Cases
      </label>
      <input
        id={id}
        aria-describedby={`${id}-note`}
        aria-invalid={Boolean(fault)}
        placeholder={range === null ? "None" : "All"}
        autoComplete="off"
        className={clsx(CONTROL, "h-8 px-2.5 aria-invalid:border-bad")}
        value={range ?? ""}
        onChange={({ currentTarget }) => onChange(currentTarget.value)}
      />
      <p id={`${id}-note`} className={clsx("wrap-anywhere text-xs", fault ? "text-bad" : "text-muted")}>
        {fault ?? "By position, such as 1,3-4,7-"}
      </p>
      {check && <CaseBoxes check={check} has={has} onChange={onChange} />}
    </div>
  );
}

function CaseBoxes({ check, has, onChange }: Pick<Props, "onChange"> & { check: Check; has(at: number): boolean }) {
  // First and last blocks have no position, and always run.
  const cases = check.cases.filter(({ matrixOrder }) => matrixOrder > 0);
  const lastListed = cases.at(-1)?.matrixOrder ?? 0;
  const unlisted = Array.from({ length: check.lastCase - lastListed }, (_, offset) => lastListed + offset + 1);
  const positions = [...cases.map(({ matrixOrder }) => matrixOrder), ...unlisted];
  const chosen = positions.filter(has).length;
  const scroller = useRef<HTMLDivElement>(null);
  const list = useVirtualizer({
    count: cases.length,
    getScrollElement: () => scroller.current,
    estimateSize: () => ROW_HEIGHT,
    overscan: 8,
  });

  function toggle(position: number) {
    const next = positions.filter((each) => has(each) !== (each === position));
    onChange(next.length === 0 ? null : next.length === positions.length ? "" : formatRange(next));
  }

  return (
    <fieldset aria-label="Cases to run" className="mt-1 min-w-0 overflow-hidden rounded-md border">
      <label className="flex h-7 items-center gap-2.5 border-b bg-panel px-2.5 text-muted text-xs">
        <input
          type="checkbox"
          aria-label="All cases"
          className="size-3.5"
          checked={chosen === positions.length}
          ref={(box) => {
            if (box) box.indeterminate = chosen > 0 && chosen < positions.length;
          }}
          onChange={({ currentTarget }) => onChange(currentTarget.checked ? "" : null)}
        />
        {formatCount(chosen)} of {plural(positions.length, "case")}
        {unlisted.length > 0 && `. Name those after ${formatCount(lastListed)} in the range.`}
      </label>
      <div ref={scroller} className="max-h-39 overflow-y-auto">
        <div className="relative" style={{ height: list.getTotalSize() }}>
          {list.getVirtualItems().map(({ index, start }) => {
            const { id, description, matrixOrder } = cases[index] as Check["cases"][number];
            return (
              <label
                key={matrixOrder}
                title={description}
                style={{ top: start, height: ROW_HEIGHT }}
                className="absolute inset-x-0 flex items-center gap-2.5 px-2.5 hover:bg-panel"
              >
                <input
                  type="checkbox"
                  className="size-3.5 shrink-0"
                  checked={has(matrixOrder)}
                  onChange={() => toggle(matrixOrder)}
                />
                <span className="min-w-4 text-right text-muted tabular-nums">{matrixOrder}</span>
                <span className="truncate">
                  <span className="mr-2 font-medium">{id}</span> <span className="text-muted">{description}</span>
                </span>
              </label>
            );
          })}
        </div>
      </div>
    </fieldset>
  );
}
