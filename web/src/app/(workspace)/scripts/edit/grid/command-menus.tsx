import { ChevronDown, ClipboardCopy, ClipboardPaste, Columns3, Scissors } from "lucide-react";
import type { ReactNode } from "react";
import { Button } from "@/ui/button.tsx";
import { Menu, MenuItem, MenuSeparator } from "@/ui/menu.tsx";
import { useEditorState, useStore } from "../state/context.ts";
import { areaOf } from "../state/selection.ts";
import type { EditorStore } from "../state/store.ts";
import { paste } from "./clipboard.ts";
import { ADD_CASE, CELL_COMMANDS, COLUMN_COMMANDS, type Command, ROW_COMMANDS, runCommand } from "./commands.ts";

export const Keys = ({ children }: { children?: string }) => (
  <kbd aria-hidden className="ml-auto pl-6 font-sans text-muted text-xs">
    {children}
  </kbd>
);

/** Where the keyboard goes when a menu or a dialog closes: back to the cells, or to the one being typed. */
export const gridFocus = () =>
  document.querySelector<HTMLElement>("[role=grid] textarea") ?? document.querySelector<HTMLElement>("[role=grid]");

function Items({ commands }: { commands: readonly Command[] }) {
  const store = useStore();
  return commands
    .filter(({ onlyShows }) => onlyShows || !store.readOnly)
    .map((command) => (
      <MenuItem key={command.label} icon={command.icon} onClick={() => runCommand(store, command)}>
        {command.label}
        <Keys>{command.keys?.[0]}</Keys>
      </MenuItem>
    ));
}

/** Only a real clipboard event can carry both plain text and a table. */
const askBrowserTo = (what: "copy" | "cut") => (store: EditorStore) => {
  store.view?.focus();
  document.execCommand(what);
};

const CLIPBOARD_COMMANDS: Command[] = [
  { label: "Cut", icon: Scissors, keys: ["Ctrl+X"], run: askBrowserTo("cut") },
  { label: "Copy", icon: ClipboardCopy, keys: ["Ctrl+C"], onlyShows: true, run: askBrowserTo("copy") },
  {
    label: "Paste",
    icon: ClipboardPaste,
    keys: ["Ctrl+V"],
    async run(store) {
      try {
        paste(store, await navigator.clipboard.readText());
      } catch {
        store.onRefusal("The browser keeps the clipboard from this menu. Press Ctrl+V.");
      }
    },
  },
];

interface Props {
  onAddColumns(): void;
}

function AddColumnsItem({ onAddColumns }: Props) {
  if (useStore().readOnly) return null;
  return (
    <MenuItem icon={Columns3} onClick={onAddColumns}>
      Add this row's fields…
      <Keys>Ctrl+K</Keys>
    </MenuItem>
  );
}

/** For a right click: on whole columns their commands, and elsewhere those of rows. */
export function ContextItems(props: Props) {
  const { readOnly } = useStore();
  const isOnColumns = useEditorState(({ selection, layout }) => {
    const { top, bottom } = areaOf(selection);
    return (top === 0 && bottom >= layout.draft.length) || (top === bottom && top === layout.headers[0].row);
  });
  return (
    <>
      <Items commands={[...CLIPBOARD_COMMANDS, ...CELL_COMMANDS]} />
      {!readOnly && <MenuSeparator />}
      <Items commands={isOnColumns ? COLUMN_COMMANDS : ROW_COMMANDS} />
      {!isOnColumns && <AddColumnsItem {...props} />}
    </>
  );
}

function ToolbarMenu({ label, children }: { label: string; children: ReactNode }) {
  const trigger = (
    <Button variant="quiet" size="small">
      {label}
      <ChevronDown className="size-3" />
    </Button>
  );
  return (
    <Menu trigger={trigger} align="start" finalFocus={gridFocus}>
      {children}
    </Menu>
  );
}

export function CommandMenus(props: Props) {
  const { readOnly } = useStore();
  return (
    <>
      {!readOnly && (
        <ToolbarMenu label="Rows">
          <Items commands={[ADD_CASE]} />
          <MenuSeparator />
          <Items commands={ROW_COMMANDS} />
          <MenuSeparator />
          <Items commands={CELL_COMMANDS} />
        </ToolbarMenu>
      )}
      <ToolbarMenu label="Columns">
        <AddColumnsItem {...props} />
        <Items commands={COLUMN_COMMANDS} />
      </ToolbarMenu>
    </>
  );
}
