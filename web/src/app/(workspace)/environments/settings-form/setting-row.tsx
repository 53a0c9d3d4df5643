import type { StoredVariableSet } from "@tarpon/shared/contracts";
import type { SettingDescription } from "@tarpon/shared/services/forms";
import clsx from "clsx";
import { Braces } from "lucide-react";
import { memo, type ReactNode, useId, useState } from "react";
import { IconButton } from "@/ui/button.tsx";
import { INPUT } from "../text-input.tsx";
import { findVariable, variableNames } from "../variables.ts";
import type { Note } from "./draft.ts";
import { SettingControl, Suggestions } from "./setting-control.tsx";

interface RowProps {
  /** Of the control. Its description has this id with "-about", and its note with "-note". */
  id: string;
  label: string;
  description: string;
  /** The default, where the control no longer shows it. */
  usual?: string;
  note?: Note;
  children: ReactNode;
}

export const describedBy = (id: string) => `${id}-about ${id}-note`;

export function FormRow({ id, label, description, usual, note, children }: RowProps) {
  return (
    <div className="border-b px-5 py-2">
      <div className="grid max-w-5xl gap-x-8 gap-y-1 lg:grid-cols-2">
        <div className="min-w-0">
          <label htmlFor={id} className="font-medium">
            {label}
          </label>
          <p id={`${id}-about`} className="wrap-anywhere text-muted text-xs">
            {description}
            {usual && ` Default: ${usual}.`}
          </p>
        </div>
        <div className="flex min-w-0 flex-col gap-1 pt-0.5">
          {children}
          <p
            id={`${id}-note`}
            className={clsx(
              "wrap-anywhere text-xs empty:hidden",
              note?.severity === "error" ? "text-bad" : "text-warn",
            )}
          >
            {note?.message}
          </p>
        </div>
      </div>
    </div>
  );
}

interface Props {
  setting: SettingDescription;
  value: string | undefined;
  variable: string | undefined;
  isStored: boolean;
  note?: Note;
  /** Saving was tried, so even a field that is empty or being typed in shows its fault. */
  insists: boolean;
  readOnly: boolean;
  set?: StoredVariableSet;
  dictionaries: readonly string[];
  onChange(part: "settings" | "variables", setting: string, value: string | undefined): void;
}

/** Memoised, since a form has some eighty and a key changes one. */
export const SettingRow = memo(function SettingRow(props: Props) {
  const { setting, value, variable, isStored, insists, readOnly, set, dictionaries, onChange } = props;
  const { name, description, required } = setting;
  const id = useId();
  const [isTyping, setTyping] = useState(false);
  const isBound = variable !== undefined;
  const isPremature = !insists && props.note?.severity === "error" && (isTyping || !(isBound ? variable : value));
  const note = isPremature ? undefined : props.note;
  const field = {
    id,
    disabled: readOnly,
    "aria-describedby": describedBy(id),
    "aria-invalid": note?.severity === "error" && !note.isOfBinding,
    "aria-required": required && !isBound,
  };
  return (
    <FormRow id={id} label={name} description={description} usual={value && setting.default} note={note}>
      <div className="flex flex-col gap-1" onInput={() => setTyping(true)} onBlurCapture={() => setTyping(false)}>
        <div className="flex items-start gap-1.5">
          <SettingControl
            {...{ setting, value, isStored, dictionaries, field }}
            onChange={(text) => onChange("settings", name, text)}
          />
          {!readOnly && (
            <IconButton
              icon={Braces}
              label={`Bind ${name} to a variable`}
              aria-pressed={isBound}
              className="mt-0.75 aria-pressed:bg-accent-soft aria-pressed:text-accent"
              onClick={() => onChange("variables", name, isBound ? undefined : "")}
            />
          )}
        </div>
        {isBound && (
          <Binding
            of={name}
            {...{ variable, set, field }}
            isFaulty={note?.severity === "error" && note.isOfBinding === true}
            onChange={(text) => onChange("variables", name, text)}
          />
        )}
      </div>
    </FormRow>
  );
});

interface BindingProps {
  of: string;
  variable: string;
  set?: StoredVariableSet;
  field: { disabled: boolean; "aria-describedby": string };
  isFaulty: boolean;
  onChange(variable: string): void;
}

function Binding({ of, variable, set, field, isFaulty, onChange }: BindingProps) {
  const id = useId();
  return (
    <div className={clsx("flex items-center gap-2", !field.disabled && "mr-8")}>
      <Braces className="size-3.5 shrink-0 text-accent" />
      <input
        {...field}
        id={id}
        // biome-ignore lint/a11y/noAutofocus: an empty binding is one that the user has just asked for
        autoFocus={variable === ""}
        aria-invalid={isFaulty}
        aria-required
        aria-label={`Variable for ${of}`}
        list={`${id}-names`}
        placeholder="Variable"
        autoComplete="off"
        spellCheck={false}
        className={clsx(INPUT, "h-7 w-40 shrink-0")}
        value={variable}
        onChange={({ currentTarget }) => onChange(currentTarget.value)}
      />
      <Suggestions id={`${id}-names`} values={set ? variableNames(set) : []} />
      <p className="wrap-anywhere line-clamp-2 text-muted text-xs">
        {variable.trim() && !isFaulty && <PresentValue variable={variable} set={set} />}
      </p>
    </div>
  );
}

function PresentValue({ variable, set }: { variable: string; set?: StoredVariableSet }) {
  if (!set) return "The environment has no variable set, so the value above is used.";
  const found = findVariable(set, variable);
  if (found.state === "missing") return `The set ${set.name} lacks it, so the value above is used.`;
  if (found.state === "secret") return `The secret of the set ${set.name} is used.`;
  return (
    <>
      <code className="text-ink">{found.value.slice(0, 200)}</code> is used, from the set {set.name}.
    </>
  );
}
