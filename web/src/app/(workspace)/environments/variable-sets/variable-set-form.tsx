import { useMutation, useQueryClient } from "@tanstack/react-query";
import { nameSchema, type StoredVariableSet } from "@tarpon/shared/contracts";
import clsx from "clsx";
import { Plus, Trash2 } from "lucide-react";
import { type ReactNode, useId, useRef, useState } from "react";
import { flushSync } from "react-dom";
import { api, bodyOf } from "@/api/client.ts";
import { useMay } from "@/shell/role.ts";
import { Button, IconButton } from "@/ui/button.tsx";
import { CONTROL } from "@/ui/fields.tsx";
import { toast } from "@/ui/toasts.tsx";
import { addresses, showInstead } from "../addresses.ts";
import { PaneForm } from "../pane-form.tsx";
import { variableSetsQuery } from "../queries.ts";
import { INPUT, LongTextInput } from "../text-input.tsx";
import { judgeRows, mustBeSecret, type RowFault, requestOf, rowsOf, type VariableRow, withBlankRow } from "./rows.ts";

const GRID = "grid max-w-5xl grid-cols-[minmax(0,2fr)_minmax(0,3fr)_2.5rem_1.625rem] items-start gap-x-3";

interface Draft {
  name: string;
  rows: VariableRow[];
}

const BLANK: Draft = { name: "", rows: withBlankRow([]) };

interface Props {
  environmentId: string;
  /** Absent for a new one. */
  set?: StoredVariableSet;
  /** Beside the title. */
  children?: ReactNode;
}

export function VariableSetForm({ environmentId, set, children }: Props) {
  const stored = set ? { name: set.name, rows: rowsOf(set) } : BLANK;
  // Until it is edited, the form follows what is stored.
  const [edit, setEdit] = useState<{ draft: Draft; from?: StoredVariableSet }>();
  const { name, rows } = edit?.draft ?? stored;
  const [insists, setInsists] = useState(false);
  const list = useRef<HTMLUListElement>(null);
  const nameId = useId();
  const client = useQueryClient();
  const readOnly = !useMay("tester");

  const saving = useMutation({
    async mutationFn() {
      const json = requestOf(name, rows, edit?.from?.secrets ?? []);
      const routes = api["variable-sets"];
      const saved = await (set
        ? bodyOf(routes[":id"].$put({ param: { id: set.id }, json }))
        : bodyOf(routes.$post({ json })));
      await client.invalidateQueries(variableSetsQuery);
      return saved;
    },
    onSuccess(saved) {
      setEdit(undefined);
      setInsists(false);
      toast.done(`Saved ${saved.name}.`);
      showInstead(addresses.variableSets(environmentId, saved.id));
    },
    meta: { showsError: true },
  });

  const nameFault = nameSchema.safeParse(name).error?.issues[0]?.message;
  const rowFaults = judgeRows(rows);
  const faults = rowFaults.size + (nameFault ? 1 : 0);

  function change(part: Partial<Draft>) {
    if (saving.isPending) return;
    // A set that is shown only by default could give way to another in mid-edit.
    if (set && !edit) showInstead(addresses.variableSets(environmentId, set.id));
    const draft = { name, rows, ...part };
    setEdit(JSON.stringify(draft) === JSON.stringify(stored) ? undefined : { draft, from: edit?.from ?? set });
  }

  function addRow() {
    flushSync(() => change({ rows: withBlankRow(rows) }));
    list.current?.querySelector<HTMLElement>("li:last-child input")?.focus();
  }

  function revert() {
    setEdit(undefined);
    setInsists(false);
    saving.reset();
  }

  return (
    <>
      <div className="flex h-12 shrink-0 items-center gap-3 border-b px-5">
        <h2 className="truncate font-semibold text-base">{set?.name ?? "New variable set"}</h2>
        {children}
      </div>
      <PaneForm
        what={set?.name ?? "the new variable set"}
        creating={set ? undefined : { action: "Create", cancelHref: addresses.variableSets(environmentId) }}
        isChanged={edit !== undefined}
        isOvertaken={edit !== undefined && edit.from?.updatedAt !== set?.updatedAt}
        {...{ faults, insists, saving }}
        onInsist={() => setInsists(true)}
        onSave={() => saving.mutate()}
        onRevert={revert}
      >
        {!readOnly && (
          <div className="flex items-center gap-3 border-b px-5 py-2">
            <label htmlFor={nameId} className="font-medium">
              Name of the set
            </label>
            <input
              id={nameId}
              autoComplete="off"
              aria-invalid={insists && nameFault !== undefined}
              aria-describedby={`${nameId}-fault`}
              className={clsx(CONTROL, "h-8 w-64 px-2.5 aria-invalid:border-bad")}
              value={name}
              onChange={({ currentTarget }) => change({ name: currentTarget.value })}
            />
            <p id={`${nameId}-fault`} className="text-bad text-xs">
              {insists && nameFault && `The name ${nameFault}.`}
            </p>
          </div>
        )}
        <div aria-hidden className="sticky top-0 z-1 border-b bg-panel px-5 font-medium text-muted text-xs/8">
          <div className={GRID}>
            <span>Variable</span>
            <span>Value</span>
            <span>Secret</span>
          </div>
        </div>
        <ul ref={list} aria-label="Variables" className="px-5 py-2">
          {rows.map((row, index) => (
            <Row
              key={row.key}
              {...{ row, readOnly }}
              number={index + 1}
              fault={insists ? rowFaults.get(row.key) : undefined}
              onChange={(part) => change({ rows: rows.with(index, { ...row, ...part }) })}
              onRemove={() => change({ rows: rows.toSpliced(index, 1) })}
            />
          ))}
        </ul>
        {!readOnly && (
          <Button icon={Plus} className="mx-5 mb-4" onClick={addRow}>
            Add variable
          </Button>
        )}
      </PaneForm>
    </>
  );
}

interface RowProps {
  row: VariableRow;
  number: number;
  fault?: RowFault;
  readOnly: boolean;
  onChange(part: Partial<VariableRow>): void;
  onRemove(): void;
}

function Row({ row, number, fault, readOnly, onChange, onRemove }: RowProps) {
  const faultId = useId();
  const title = row.name.trim() || `variable ${number}`;
  const isSecret = row.isSecret || mustBeSecret(row);
  const stateOf = (field: RowFault["field"]) => ({
    "aria-invalid": fault?.field === field,
    "aria-describedby": faultId,
  });
  return (
    <li className={clsx(GRID, "py-1")}>
      <input
        {...stateOf("name")}
        aria-label={`Name of variable ${number}`}
        autoComplete="off"
        spellCheck={false}
        // Its value could not follow it to another name.
        disabled={readOnly || row.isStored}
        className={clsx(INPUT, "h-8")}
        value={row.name}
        onChange={({ currentTarget }) => onChange({ name: currentTarget.value })}
      />
      <LongTextInput
        {...stateOf("value")}
        aria-label={`Value of ${title}`}
        of={title}
        masked={isSecret}
        disabled={readOnly}
        placeholder={row.isStored ? `Stored${readOnly ? "" : ". Type to replace it"}` : undefined}
        value={row.value}
        onChange={(value) => onChange({ value })}
      />
      <input
        type="checkbox"
        aria-label={`Keep ${title} secret`}
        className="mx-auto mt-2.25 size-3.5"
        checked={isSecret}
        disabled={readOnly || mustBeSecret(row)}
        onChange={({ currentTarget }) => onChange({ isSecret: currentTarget.checked })}
      />
      {!readOnly && <IconButton icon={Trash2} label={`Remove ${title}`} className="mt-0.75" onClick={onRemove} />}
      <p
        id={faultId}
        className={clsx("col-span-2 mt-1 text-bad text-xs empty:hidden", fault?.field === "value" && "col-start-2")}
      >
        {fault?.message}
      </p>
    </li>
  );
}
