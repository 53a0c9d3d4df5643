import type { PlacedProblem } from "@tarpon/shared/matrix/assist";
import type { BlockSpan } from "@tarpon/shared/matrix/draft";
import { plural } from "@tarpon/shared/report";
import clsx from "clsx";
import { Plus } from "lucide-react";
import { memo, useMemo } from "react";
import { IconButton } from "@/ui/button.tsx";
import { TONES } from "@/ui/tones.ts";
import { ADD_CASE, runCommand } from "./grid/commands.ts";
import { RowList } from "./row-list.tsx";
import { useEditorState, useStore } from "./state/context.ts";

/** The cases and other blocks, with the worst problem of each. */
export const Outline = memo(function Outline({ problems }: { problems: readonly PlacedProblem[] }) {
  const store = useStore();
  const layout = useEditorState((state) => state.layout);
  const current = useEditorState(({ layout, selection }) => layout.blockIndexAt(selection.cursor.row));
  const { blocks } = layout;
  const marks = useMemo(() => {
    const worst = new Map<BlockSpan | undefined, PlacedProblem["severity"]>();
    for (const { cell, severity } of problems) {
      const block = cell && layout.blockAt(cell.row);
      if (worst.get(block) !== "error") worst.set(block, severity);
    }
    return worst;
  }, [layout, problems]);

  function open({ first }: BlockSpan, leavesList: boolean) {
    store.goTo({ row: first, column: store.state.selection.cursor.column });
    if (leavesList) store.view?.focus();
  }

  function addCase() {
    runCommand(store, ADD_CASE);
    store.view?.focus();
  }

  return (
    <section aria-label="Outline" className="flex w-52 shrink-0 flex-col border-r max-md:hidden 2xl:w-72">
      <div className="flex h-7.25 shrink-0 items-center justify-between border-b bg-panel pr-1 pl-3">
        <h2 className="font-medium text-muted text-xs">
          {plural(blocks.filter(({ type }) => type === "Test case").length, "case")}
        </h2>
        {!store.readOnly && <IconButton icon={Plus} label={ADD_CASE.label} onClick={addCase} />}
      </div>
      {blocks.length === 0 ? (
        <p className="p-3 text-muted text-xs">A case runs from a “test case start” row to a “test case end” row.</p>
      ) : (
        <RowList label="Cases" items={blocks} current={current} height={44} className="min-h-0 flex-1" onOpen={open}>
          {(block) => {
            const { type, ordinal, name, description, enabled } = block;
            const isCase = type === "Test case";
            const mark = marks.get(block);
            const tone = mark && TONES[mark === "error" ? "bad" : "warn"];
            const note = [!enabled && "Off", !isCase && name && type, description].filter(Boolean).join(" · ");
            return (
              <div title={description} className="flex h-11 gap-2 border-b py-1 pr-2 pl-1">
                <span className="min-w-5 text-right text-muted text-xs/5 tabular-nums">{isCase && ordinal}</span>{" "}
                <span className="min-w-0 flex-1">
                  <span className={clsx("block truncate font-medium", !enabled && "text-muted")}>
                    {name || (isCase ? `Case ${ordinal}` : type)}
                  </span>{" "}
                  <span className="block truncate text-muted text-xs">
                    {note || `Rows ${block.first + 1} to ${block.last + 1}`}
                  </span>
                </span>
                {tone && (
                  <tone.icon
                    role="img"
                    aria-label={`has ${mark}s`}
                    className={clsx("mt-0.75 size-3.5 shrink-0", tone.text)}
                  />
                )}
              </div>
            );
          }}
        </RowList>
      )}
    </section>
  );
});
