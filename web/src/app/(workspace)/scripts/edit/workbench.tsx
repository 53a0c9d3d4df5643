import type { PlacedProblem } from "@tarpon/shared/matrix/assist";
import dynamic from "next/dynamic";
import { useEffect, useLayoutEffect, useState } from "react";
import { setPreference, usePreference } from "@/shell/preference.ts";
import { isInDialog, useCommandKey } from "@/shell/shortcuts.ts";
import { useViewState } from "@/shell/view-state.ts";
import { LoadingState } from "@/ui/states.tsx";
import { ColumnsDialog } from "./columns-dialog.tsx";
import { FindBar } from "./find-bar.tsx";
import { CellBar } from "./grid/cell-bar.tsx";
import { Grid } from "./grid/grid.tsx";
import { Outline } from "./outline.tsx";

import { useStore } from "./state/context.ts";
import { COLUMN_MODES } from "./state/selection.ts";
import { Toolbar, VIEWS } from "./toolbar.tsx";

const TextView = dynamic(() => import("./text/text-view.tsx"), {
  loading: () => <LoadingState what="the text editor" />,
});

const OUTLINE_PREFERENCE = "editor-outline";

/** The grid or the text, with the tools around it. */
export function Workbench({ problems }: { problems: readonly PlacedProblem[] }) {
  const store = useStore();
  const address = useViewState();
  const view = address.oneOf("view", VIEWS);
  const columnMode = address.oneOf("columns", COLUMN_MODES);
  const hasOutline = usePreference(OUTLINE_PREFERENCE) !== "hidden";
  const [findOpened, setFindOpened] = useState(0);
  const [isAddingColumns, setAddingColumns] = useState(false);

  useLayoutEffect(
    () => store.set({ columnMode, reveal: { ...store.state.selection.cursor, centred: true } }),
    [store, columnMode],
  );
  useEffect(() => {
    if (!isAddingColumns) store.view?.focus();
  }, [store, isAddingColumns]);

  function find() {
    store.settle();
    if (!isInDialog()) setFindOpened(findOpened + 1);
  }
  function addColumns() {
    store.settle();
    if (!store.readOnly && !isInDialog()) setAddingColumns(true);
  }
  useCommandKey("f", find);
  useCommandKey("h", find);
  useCommandKey("k", addColumns);

  function changeView(changes: Parameters<typeof address.replace>[0]) {
    store.goTo(store.state.selection.cursor);
    setFindOpened(0);
    address.replace(changes);
  }
  function closeFind() {
    setFindOpened(0);
    store.view?.focus();
  }

  return (
    <>
      <Toolbar
        view={view}
        hasOutline={hasOutline}
        onView={changeView}
        onOutline={() => setPreference(OUTLINE_PREFERENCE, hasOutline ? "hidden" : "shown")}
        onFind={find}
        onAddColumns={addColumns}
      />
      <div className="flex min-h-0 flex-1">
        {hasOutline && <Outline problems={problems} />}
        <div className="isolate flex min-w-0 flex-1 flex-col">
          {findOpened > 0 && <FindBar opened={findOpened} onClose={closeFind} />}
          {view === "text" ? (
            <TextView problems={problems} />
          ) : (
            <>
              <CellBar />
              <Grid problems={problems} onAddColumns={addColumns} />
            </>
          )}
        </div>
      </div>
      {isAddingColumns && <ColumnsDialog onClose={() => setAddingColumns(false)} />}
    </>
  );
}
