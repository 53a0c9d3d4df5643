import { Plus, X } from "lucide-react";
import { type FormEvent, useState } from "react";
import { Button, IconButton } from "@/ui/button.tsx";
import { Dialog, DialogActions } from "@/ui/dialog.tsx";
import { pathOf } from "../format.ts";
import { SuggestingInput } from "../query/suggesting-input.tsx";
import type { Vocabulary } from "../query/vocabulary.ts";
import {
  chooseColumns,
  DEFAULT_COLUMNS,
  hasField,
  MAX_FIELD_COLUMNS,
  STANDARD_COLUMNS,
  type StandardColumn,
  toggleField,
  useColumnChoice,
} from "./column-choice.ts";
import { STANDARD_LABELS } from "./columns.tsx";

export function ColumnsDialog({ vocabulary, onClose }: { vocabulary: Vocabulary; onClose(): void }) {
  const choice = useColumnChoice();
  const { standard, fields } = choice;
  const [typed, setTyped] = useState("");
  const isFull = fields.length >= MAX_FIELD_COLUMNS;

  function toggle(name: StandardColumn) {
    const others = standard.filter((each) => each !== name);
    chooseColumns({ ...choice, standard: standard.includes(name) ? others : [...others, name] });
  }

  function add(event: FormEvent) {
    event.preventDefault();
    const path = pathOf(typed.trim());
    if (path.length > 0 && !hasField(choice, path)) toggleField(choice, path);
    setTyped("");
  }

  return (
    <Dialog title="Columns" description="This browser remembers your choice." onClose={onClose}>
      <div className="grid grid-flow-col grid-cols-2 grid-rows-6 gap-1.5">
        {STANDARD_COLUMNS.map((name) => (
          <label key={name} className="flex items-center gap-2">
            <input
              type="checkbox"
              className="size-3.5"
              checked={standard.includes(name)}
              disabled={standard.length === 1 && standard[0] === name}
              onChange={() => toggle(name)}
            />
            {STANDARD_LABELS[name]}
          </label>
        ))}
      </div>
      <form onSubmit={add} className="flex flex-col gap-2 border-t pt-3">
        <h3 className="font-medium">
          Fields of the message <span className="font-normal text-muted">up to {MAX_FIELD_COLUMNS}</span>
        </h3>
        <ul className="flex flex-wrap gap-1.5 empty:hidden">
          {fields.map((path) => (
            <li key={path.join(".")} className="flex max-w-full items-center rounded-md border bg-panel pl-2">
              <code className="truncate text-xs">{path.join(".")}</code>
              <IconButton icon={X} label={`Remove ${path.join(".")}`} onClick={() => toggleField(choice, path)} />
            </li>
          ))}
        </ul>
        <div className="flex gap-2">
          <SuggestingInput
            width="grow"
            label="Field to add"
            placeholder="ClOrdID"
            value={typed}
            suggestions={() => vocabulary.fields().map((text) => ({ text }))}
            onChange={setTyped}
          />
          <Button type="submit" icon={Plus} disabled={isFull}>
            Add
          </Button>
        </div>
      </form>
      <div className="flex items-end justify-between">
        <Button variant="quiet" className="-ml-3" onClick={() => chooseColumns(DEFAULT_COLUMNS)}>
          Reset
        </Button>
        <DialogActions closeLabel="Done" />
      </div>
    </Dialog>
  );
}
