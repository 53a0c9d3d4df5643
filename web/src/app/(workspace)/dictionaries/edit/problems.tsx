import { type DraftFault, fullNameOf } from "@tarpon/shared/dictionary/editing";
import { plural } from "@tarpon/shared/report";
import clsx from "clsx";
import { ChevronDown, ChevronUp } from "lucide-react";
import { useState } from "react";
import { Button } from "@/ui/button.tsx";
import { Select } from "@/ui/fields.tsx";
import { PickList } from "@/ui/pick-list.tsx";
import { TONES } from "@/ui/tones.ts";
import { focusName } from "./commands.ts";
import { trailTo, useEditor } from "./editor-state.ts";
import { FaultIcon, toneOf } from "./fault-marks.tsx";
import { VALIDATORS } from "./faults.ts";

const VALIDATOR_OPTIONS = Object.entries(VALIDATORS).map(([value, label]) => ({ value, label }));

function summaryOf(all: readonly DraftFault[]): string {
  const errors = all.filter(({ severity }) => severity === "error").length;
  const counts = [errors && plural(errors, "error"), all.length > errors && plural(all.length - errors, "warning")];
  return counts.filter(Boolean).join(", ") || "No problems";
}

/** The bar below the editor: how the last check came out, and the validator that it used. */
export function ProblemsBar() {
  const { view, faults } = useEditor();
  const { all, failure, isCurrent, validator } = faults;
  const isOpen = view.get("problems") !== undefined;
  const worst = all?.[0];
  const { icon: Icon, text } = TONES[failure ? "bad" : worst ? toneOf(worst) : all ? "good" : "idle"];
  const Chevron = isOpen ? ChevronDown : ChevronUp;
  return (
    <div className="flex h-9 shrink-0 items-center gap-3 border-t bg-panel px-2">
      <Button
        size="small"
        variant="quiet"
        className="min-w-36 justify-start"
        aria-expanded={isOpen}
        onClick={() => view.replace({ problems: isOpen ? undefined : "open" })}
      >
        <Icon className={clsx("size-3.5", text)} />
        <output aria-label="Result of the check" aria-busy={!isCurrent} className="text-ink">
          {failure ? "Not checked" : all ? summaryOf(all) : "Checking…"}
        </output>
        <Chevron className="size-3.5" />
      </Button>
      <label htmlFor="dictionary-validator" className="border-l pl-3 text-muted text-xs">
        Validator
      </label>
      <Select
        id="dictionary-validator"
        className="w-28 text-xs [&>select]:h-6.5 [&>svg]:top-1.5"
        options={VALIDATOR_OPTIONS}
        value={validator}
        onChange={({ currentTarget }) => view.replace({ validator: currentTarget.value })}
      />
      <p className="flex-1 truncate text-muted text-xs">
        {failure ??
          (worst?.severity === "error" && "Errors stop the dictionary from being saved, and from being validated.")}
      </p>
    </div>
  );
}

const idOf = ({ key, constantKey, message }: DraftFault) => `${key} ${constantKey} ${message}`;

export function Problems() {
  const { draft, faults, select } = useEditor();
  const [selectedId, setSelectedId] = useState<string>();
  const { all = [] } = faults;
  if (all.length === 0)
    return <p className="m-auto text-muted">{faults.all && !faults.failure && "Nothing to mend."}</p>;
  return (
    <PickList
      id="dictionary-problems"
      label="Problems"
      rows={all}
      keyOf={idOf}
      selected={all.findIndex((fault) => idOf(fault) === selectedId)}
      onSelect={(fault) => {
        setSelectedId(idOf(fault));
        select(trailTo(draft, fault.key));
      }}
      onOpen={focusName}
      rowClass="flex gap-2 px-4"
    >
      {(fault) => (
        <>
          <FaultIcon fault={fault} />
          <span className="w-[23%] shrink-0 truncate font-medium">{fullNameOf(draft, fault.key) || "Dictionary"}</span>
          <span className="truncate" title={fault.message}>
            {fault.message}
          </span>
        </>
      )}
    </PickList>
  );
}
