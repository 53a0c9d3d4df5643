import { skipToken, useQuery } from "@tanstack/react-query";
import type { ColumnChoice } from "@tarpon/shared/matrix/assist";
import { addColumns, Layout } from "@tarpon/shared/matrix/draft";
import { plural } from "@tarpon/shared/report";
import { type FormEvent, use, useId, useState } from "react";
import { Button } from "@/ui/button.tsx";
import { Dialog, DialogActions } from "@/ui/dialog.tsx";
import { SearchBox } from "@/ui/fields.tsx";
import { Loaded } from "@/ui/states.tsx";
import { assistantFor } from "./assistant/client.ts";
import { SetupContext, useStore } from "./state/context.ts";

const matching = (choices: ColumnChoice[], search: string) => {
  const wanted = search.trim().toLowerCase();
  const isExact = ({ label, detail }: ColumnChoice) =>
    label.toLowerCase() === wanted || detail?.split(" ")[0] === wanted;
  const found = choices.filter((choice) => isExact(choice) || choice.label.toLowerCase().includes(wanted));
  return found.toSorted((a, b) => Number(isExact(b)) - Number(isExact(a)));
};

/** Offers the fields of the cursor's row that have no column yet. */
export function ColumnsDialog({ onClose }: { onClose(): void }) {
  const store = useStore();
  const setup = use(SetupContext);
  const { row } = store.state.selection.cursor;
  const missing = useQuery({
    queryKey: ["editor-missing-columns", useId()],
    queryFn: setup ? () => assistantFor(store.draft, setup)("missingColumns", row) : skipToken,
    gcTime: 0,
  });
  const [search, setSearch] = useState("");
  const [ticked, setTicked] = useState<string[]>();
  const { subject, choices = [] } = missing.data ?? {};
  const listed = matching(choices, search);
  const required = choices.flatMap(({ label, required }) => (required ? [label] : []));
  // Until a box is ticked, Enter takes the best match, or else what the row must have.
  const chosen = ticked ?? (search.trim() ? listed.slice(0, 1).map(({ label }) => label) : required);

  function add(event: FormEvent) {
    event.preventDefault();
    const [first] = chosen;
    if (!first) return;
    const draft = addColumns(store.state.layout, row, chosen);
    store.change(draft);
    store.goTo({ row, column: new Layout(draft).columnOf(row, first) ?? 0 });
    onClose();
  }

  return (
    <Dialog
      wide
      title={subject ? `Add columns for ${subject}` : "Add columns"}
      description={
        subject || !missing.data
          ? `What row ${row + 1} can use, and the header lacks.`
          : "Give the row an action and a #message_type to be offered its fields."
      }
      onClose={onClose}
    >
      <form className="flex flex-col gap-3" onSubmit={add}>
        <SearchBox label="Search by name or tag" value={search} onChange={setSearch} />
        <div className="flex h-80 flex-col overflow-y-auto rounded-md border">
          <Loaded query={missing} what="the fields">
            {() =>
              listed.length === 0 ? (
                <p className="m-auto text-muted">No missing column has that name.</p>
              ) : (
                listed.map(({ label, detail, description }) => (
                  <label
                    key={label}
                    title={description}
                    className="flex h-7 shrink-0 items-center gap-2 px-3 hover:bg-panel"
                  >
                    <input
                      type="checkbox"
                      aria-label={label}
                      checked={chosen.includes(label)}
                      onChange={({ target }) =>
                        setTicked(target.checked ? [...chosen, label] : chosen.filter((each) => each !== label))
                      }
                    />
                    <span className="min-w-56 shrink-0 font-mono text-xs">{label}</span>
                    <span className="truncate text-muted text-xs">
                      {[detail, description?.replaceAll("`", "")].filter(Boolean).join(" · ")}
                    </span>
                  </label>
                ))
              )
            }
          </Loaded>
        </div>
        <DialogActions>
          <Button type="submit" variant="primary" disabled={chosen.length === 0}>
            Add {chosen.length > 0 ? plural(chosen.length, "column") : "columns"}
          </Button>
        </DialogActions>
      </form>
    </Dialog>
  );
}
