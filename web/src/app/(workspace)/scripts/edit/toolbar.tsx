import { PanelLeft, Redo2, Search, Undo2 } from "lucide-react";
import { Button, IconButton } from "@/ui/button.tsx";
import { Select } from "@/ui/fields.tsx";
import { Segmented } from "@/ui/segmented.tsx";
import { CommandMenus } from "./grid/command-menus.tsx";
import { useEditorState, useStore } from "./state/context.ts";
import type { ColumnMode } from "./state/selection.ts";

export const VIEWS = ["grid", "text"] as const;
type View = (typeof VIEWS)[number];

const VIEW_CHOICES = [
  { value: "grid", label: "Grid" },
  { value: "text", label: "Text" },
] as const;

const MODE_CHOICES: { value: ColumnMode; label: string }[] = [
  { value: "all", label: "Show all columns" },
  { value: "filled", label: "Hide empty columns" },
  { value: "case", label: "Hide those empty in this case" },
];

interface Props {
  view: View;
  hasOutline: boolean;
  onView(changes: { view?: string; columns?: string }): void;
  onOutline(): void;
  onFind(): void;
  onAddColumns(): void;
}

const Divider = () => <span className="mx-1 h-4 border-l" />;

export function Toolbar({ view, hasOutline, onView, onOutline, onFind, onAddColumns }: Props) {
  const store = useStore();
  const canUndo = useEditorState(({ past }) => past.length > 0);
  const canRedo = useEditorState(({ future }) => future.length > 0);
  const columnMode = useEditorState((state) => state.columnMode);

  function travel(from: "past" | "future") {
    store.travel(from);
    store.view?.focus();
  }

  return (
    <div className="flex h-10.5 shrink-0 items-center gap-1 overflow-x-auto border-b pr-5 pl-3">
      <IconButton
        icon={PanelLeft}
        label="Outline of cases"
        aria-pressed={hasOutline}
        className="max-md:hidden"
        onClick={onOutline}
      />
      {!store.readOnly && (
        <>
          <Divider />
          <IconButton icon={Undo2} label="Undo" disabled={!canUndo} onClick={() => travel("past")} />
          <IconButton icon={Redo2} label="Redo" disabled={!canRedo} onClick={() => travel("future")} />
        </>
      )}
      <Divider />
      {view === "grid" && <CommandMenus onAddColumns={onAddColumns} />}
      <Button variant="quiet" size="small" icon={Search} onClick={onFind}>
        Find
      </Button>
      <span className="flex-1" />
      {view === "grid" && (
        <Select
          aria-label="Columns shown"
          className="mr-1 shrink-0"
          options={MODE_CHOICES}
          value={columnMode}
          onChange={({ target }) => onView({ columns: target.value === "all" ? undefined : target.value })}
        />
      )}
      <Segmented
        label="View"
        value={view}
        choices={VIEW_CHOICES}
        onChange={(chosen) => onView({ view: chosen === "grid" ? undefined : chosen })}
      />
    </div>
  );
}
