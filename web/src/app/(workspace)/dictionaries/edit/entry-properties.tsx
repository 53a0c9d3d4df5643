import {
  changeEntry,
  type DraftEntry,
  definesMessage,
  type EntryChanges,
  entryAt,
  fullNameOf,
  messageOf,
  parentOf,
  renameEntry,
  SCALAR_TYPES,
  setReference,
  textOf,
  typeOf,
} from "@tarpon/shared/dictionary/editing";
import { X } from "lucide-react";
import { useId } from "react";
import { Button, IconButton } from "@/ui/button.tsx";
import { Select } from "@/ui/fields.tsx";
import { focusOn } from "@/ui/pick-list.tsx";
import { runKey } from "./commands.ts";
import { MEMBERS, NAME_BOX, OUTLINE, useEditor } from "./editor-state.ts";
import { PROPERTY_GRID, PROPERTY_NAME, TextProperty } from "./properties.tsx";

const TYPE_OPTIONS = SCALAR_TYPES.map((value) => ({ value, label: value }));
const FLAGS = [
  ["required", "Required"],
  ["isCollection", "Collection"],
  ["isServiceName", "Service name"],
] as const;

interface Props {
  entry: DraftEntry;
  locked: boolean;
}

function Reference({ entry, locked }: Props) {
  const { draft, goTo, apply, ask } = useEditor();
  const target = entryAt(draft, entry.target);
  const word = definesMessage(draft, entry) ? "parent" : "reference";
  return (
    <>
      <span className={PROPERTY_NAME}>{word === "parent" ? "Parent" : "Reference"}</span>
      <div className="flex h-8 items-center gap-1">
        {target ? (
          <button type="button" className="link mr-auto truncate" onClick={() => goTo(target.key)}>
            {fullNameOf(draft, target.key)}
          </button>
        ) : (
          <span className="mr-auto text-muted">None</span>
        )}
        {!locked && target && (
          <IconButton
            icon={X}
            label={`Remove the ${word}`}
            onClick={() => apply((now) => setReference(now, entry.key, undefined))}
          />
        )}
        {!locked && (
          <Button
            size="small"
            aria-label={`Choose the ${word}`}
            onClick={() => ask({ about: "reference", key: entry.key })}
          >
            Choose…
          </Button>
        )}
      </div>
    </>
  );
}

export function EntryProperties({ entry, locked }: Props) {
  const { draft, apply } = useEditor();
  const typeId = useId();
  const { key } = entry;
  const isMember = parentOf(draft, key) !== undefined;
  const isPlain = !messageOf(draft, entry);
  const type = typeOf(draft, entry);
  // At the top level a flag has no effect, so it is offered only to be cleared.
  const flags = FLAGS.filter(([flag]) => isMember || entry[flag]);
  const change = (changes: EntryChanges) => apply((now) => changeEntry(now, key, changes));
  const backToList = () => focusOn(isMember ? MEMBERS : OUTLINE);

  /** An empty box shows what is inherited. */
  const inheritable = (property: "description" | "defaultValue") => ({
    value: entry[property] ?? "",
    placeholder: entry[property] === undefined ? textOf(draft, entry, property) : undefined,
    readOnly: locked,
    onChange: (text: string) =>
      apply((now) => changeEntry(now, key, { [property]: text || undefined }), { typingIn: `${key} ${property}` }),
  });

  return (
    <div className={PROPERTY_GRID}>
      <TextProperty
        id={NAME_BOX}
        label="Name"
        value={entry.name}
        readOnly={locked}
        onChange={(name) => apply((now) => renameEntry(now, key, name), { typingIn: `${key} name` })}
        onKeyDown={(event) => runKey(event, { Enter: backToList, Escape: backToList })}
      />
      <Reference entry={entry} locked={locked} />
      {isPlain && (
        <>
          <label htmlFor={typeId} className={PROPERTY_NAME}>
            Type
          </label>
          {entry.target === undefined && !locked ? (
            <Select
              id={typeId}
              value={type ?? ""}
              options={type ? TYPE_OPTIONS : [{ value: "", label: "Choose a type" }, ...TYPE_OPTIONS]}
              onChange={({ currentTarget }) =>
                change({ type: SCALAR_TYPES.find((each) => each === currentTarget.value) })
              }
            />
          ) : (
            <output id={typeId} className="py-1.5">
              {type} {entry.target !== undefined && <span className="text-muted text-xs">inherited</span>}
            </output>
          )}
          <TextProperty label="Default" {...inheritable("defaultValue")} />
        </>
      )}
      {flags.length > 0 && (
        <div className="col-start-2 flex flex-wrap gap-x-4 gap-y-1 py-1">
          {flags.map(([flag, label]) => (
            <label key={flag} className="flex items-center gap-1.5">
              <input
                type="checkbox"
                className="size-3.5"
                disabled={locked}
                checked={entry[flag] ?? false}
                onChange={() => change({ [flag]: !entry[flag] })}
              />
              {label}
            </label>
          ))}
        </div>
      )}
      <TextProperty label="Description" multiline {...inheritable("description")} />
    </div>
  );
}
