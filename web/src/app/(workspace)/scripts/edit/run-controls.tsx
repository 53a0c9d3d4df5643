import { useMutation } from "@tanstack/react-query";
import { type Environment, formatRange, type StoredDocument } from "@tarpon/shared/contracts";
import { ChevronDown, ListChecks, Play, SlidersHorizontal } from "lucide-react";
import { useState } from "react";
import { RunDialog } from "@/features/run-dialog.tsx";
import { useStartRuns } from "@/features/start-run.ts";
import { isInDialog, useCommandKey } from "@/shell/shortcuts.ts";
import { Button } from "@/ui/button.tsx";
import { Menu, MenuItem } from "@/ui/menu.tsx";
import { Keys } from "./grid/command-menus.tsx";
import type { Saving } from "./saving/use-saving.ts";
import { useEditorState, useStore } from "./state/context.ts";
import { areaOf } from "./state/selection.ts";
import { type EditorState, isUnsaved } from "./state/store.ts";

/** The enabled cases that the selection touches, as a range. */
function selectedCases({ layout, selection }: EditorState): string {
  const { top, bottom } = areaOf(selection);
  const touched = layout.blocks.filter(
    ({ type, enabled, first, last }) => type === "Test case" && enabled && first <= bottom && top <= last,
  );
  return formatRange(touched.map(({ ordinal }) => ordinal));
}

/** Every run is of a saved version, so that its report can lead back to the cells. */
export function RunControls({ saving, environment }: { saving: Saving; environment: Environment }) {
  const store = useStore();
  const startRuns = useStartRuns();
  const selected = useEditorState(selectedCases);
  const [choosing, setChoosing] = useState<{ matrix: StoredDocument; range?: string }>();
  const running = useMutation({
    mutationFn: ({ matrix, range }: { matrix: StoredDocument; range?: string }) =>
      startRuns([matrix], environment.id, { options: { range } }),
  });

  function whenSaved(onSaved: (matrix: StoredDocument) => void) {
    store.settle();
    const { stored, encoding } = saving.base;
    if (stored && !encoding && !isUnsaved(store.state)) onSaved(stored);
    else saving.save({ onSaved });
  }

  function runSelected() {
    if (running.isPending || isInDialog()) return;
    store.settle();
    const range = selectedCases(store.state);
    if (range) whenSaved((matrix) => running.mutate({ matrix, range }));
    else store.onRefusal("Put the cursor in a test case that is turned on, and it can be run alone.");
  }
  useCommandKey("Enter", runSelected);

  const several = /\D/.test(selected);
  const more = (
    <Button variant="primary" icon={ChevronDown} aria-label="More ways to run" className="rounded-l-none px-1.5!" />
  );
  return (
    <div className="flex gap-px">
      <Button
        variant="primary"
        icon={Play}
        busy={running.isPending}
        className="rounded-r-none"
        onClick={() => whenSaved((matrix) => running.mutate({ matrix }))}
      >
        Run
      </Button>
      <Menu trigger={more}>
        {selected && (
          <MenuItem icon={ListChecks} onClick={runSelected}>
            {several ? "Run the selected cases" : "Run this case"}
            <Keys>Ctrl+Enter</Keys>
          </MenuItem>
        )}
        <MenuItem
          icon={SlidersHorizontal}
          onClick={() => whenSaved((matrix) => setChoosing({ matrix, range: several ? selected : undefined }))}
        >
          Choose cases and options…
        </MenuItem>
      </Menu>
      {choosing && (
        <RunDialog
          matrices={[choosing.matrix]}
          environment={environment}
          range={choosing.range}
          onClose={() => setChoosing(undefined)}
        />
      )}
    </div>
  );
}
