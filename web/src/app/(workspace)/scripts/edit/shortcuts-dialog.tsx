import { Dialog, DialogActions } from "@/ui/dialog.tsx";
import { CELL_COMMANDS, COLUMN_COMMANDS, ROW_COMMANDS } from "./grid/commands.ts";

const SHORTCUTS = [
  ["Save", "Ctrl+S"],
  ["Run the selected cases", "Ctrl+Enter"],
  ["Go to the next problem", "F8"],
  ["Find and replace", "Ctrl+F"],
  ["Add this row's fields", "Ctrl+K"],
  ["Suggest", "Ctrl+Space"],
  ["Edit the cell", "F2"],
  ["New line within a cell", "Alt+Enter"],
  ["Undo, redo", "Ctrl+Z, Ctrl+Y"],
  ["Jump to the edge of the data", "Ctrl+Arrow"],
  ["A screen to the side", "Alt+PageUp/Down"],
  ["Select rows", "Shift+Space"],
  ["Select columns", "Ctrl+Shift+Space"],
  ["Leave the grid", "Escape, then Tab"],
  ...[...CELL_COMMANDS, ...ROW_COMMANDS, ...COLUMN_COMMANDS].flatMap(({ label, keys }) =>
    keys ? [[label, keys[0]]] : [],
  ),
];

export function ShortcutsDialog({ onClose }: { onClose(): void }) {
  return (
    <Dialog wide title="Keyboard shortcuts" description="On a Mac, ⌘ does as well as Ctrl." onClose={onClose}>
      <dl className="gap-8 sm:columns-2">
        {SHORTCUTS.map(([label, keys]) => (
          <div key={label} className="flex break-inside-avoid items-baseline justify-between gap-3 border-b py-1.5">
            <dt>{label}</dt>
            <dd className="text-right text-muted text-xs">{keys}</dd>
          </div>
        ))}
      </dl>
      <DialogActions closeLabel="Close" />
    </Dialog>
  );
}
