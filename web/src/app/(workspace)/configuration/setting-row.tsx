import clsx from "clsx";
import { useId } from "react";
import { CONTROL, type Option, Select } from "@/ui/fields.tsx";

export interface Setting<Name extends string = string> {
  name: Name;
  label: string;
  hint: string;
  control:
    | { kind: "check" }
    | { kind: "choice"; options: readonly Option[] }
    | { kind: "text" | "lines"; placeholder?: string }
    | { kind: "number"; unit: string; placeholder?: string };
}

interface Props {
  setting: Setting;
  text: string;
  fault?: string;
  readOnly: boolean;
  onChange(text: string): void;
}

const BOX = `${CONTROL} px-2.5 aria-invalid:border-bad`;

function Control({ id, setting: { control }, text, fault, readOnly, onChange }: Props & { id: string }) {
  const described = { id, "aria-describedby": `${id}-fault ${id}-hint` };
  const change = ({ target }: { target: { value: string } }) => onChange(target.value);
  if (control.kind === "check") {
    return (
      <input
        {...described}
        type="checkbox"
        className="mt-2.25 size-3.5"
        disabled={readOnly}
        checked={text === "true"}
        onChange={({ target }) => onChange(String(target.checked))}
      />
    );
  }
  if (control.kind === "choice") {
    const look = clsx("w-full", readOnly && "[&_select]:bg-panel");
    return (
      <Select
        {...described}
        className={look}
        options={control.options}
        disabled={readOnly}
        value={text}
        onChange={change}
      />
    );
  }
  const { placeholder } = control;
  const typed = { ...described, value: text, readOnly, placeholder, "aria-invalid": Boolean(fault), onChange: change };
  const look = clsx(BOX, "read-only:bg-panel");
  if (control.kind === "number") {
    return (
      <span className="flex items-center gap-2 text-muted">
        <input {...typed} inputMode="numeric" autoComplete="off" className={clsx(look, "h-8 w-24 text-ink")} />
        {text !== "" && control.unit}
      </span>
    );
  }
  if (control.kind === "text") return <input {...typed} autoComplete="off" className={clsx(look, "h-8 w-full")} />;
  return <textarea {...typed} rows={3} spellCheck={false} className={clsx(look, "block w-full py-1.5")} />;
}

export function SettingRow(props: Props) {
  const id = useId();
  const { label, hint } = props.setting;
  return (
    <div className="grid gap-x-6 gap-y-1 px-3 py-2 sm:grid-cols-[1fr_17rem]">
      <div>
        <label htmlFor={id} className="font-medium">
          {label}
        </label>
        <p id={`${id}-hint`} className="text-muted text-xs">
          {hint}
        </p>
      </div>
      <div className="pt-0.5">
        <Control id={id} {...props} />
        <p id={`${id}-fault`} className="mt-1 text-bad text-xs empty:hidden">
          {props.fault}
        </p>
      </div>
    </div>
  );
}
