import type { Check } from "@tarpon/shared/contracts";
import clsx from "clsx";
import { Plus, X } from "lucide-react";
import { useId, useState } from "react";
import { Button, IconButton } from "@/ui/button.tsx";
import { CONTROL } from "@/ui/fields.tsx";
import type { StaticOverride } from "./run-form.ts";

const NAMES_AS_BUTTONS = 8;

interface Props {
  /** The `SetStatic` rows of the matrices. */
  offered: Check["statics"];
  /** No matrix has a static that is not offered. */
  isComplete: boolean;
  overrides: StaticOverride[];
  onChange(overrides: StaticOverride[]): void;
}

/** Values that replace those of `SetStatic` rows for one run. */
export function StaticOverrides({ offered, isComplete, overrides, onChange }: Props) {
  const namesId = useId();
  const [lastKey, setLastKey] = useState(0);
  const unused = offered.filter(({ name }) => !overrides.some((override) => override.name === name));
  if (isComplete && offered.length === 0 && overrides.length === 0) return null;

  function add(name: string) {
    setLastKey(lastKey + 1);
    onChange([...overrides, { key: lastKey + 1, name, value: "" }]);
  }
  const change = (key: number, typed: Partial<StaticOverride>) =>
    onChange(overrides.map((override) => (override.key === key ? { ...override, ...typed } : override)));

  return (
    <fieldset className="flex min-w-0 flex-col gap-1.5">
      <legend className="mb-1 font-medium">Static variables</legend>
      {overrides.map(({ key, name, value }) => {
        const own = offered.find((known) => known.name === name.trim());
        return (
          <div key={key} className="grid grid-cols-[1fr_2fr_auto] items-center gap-x-2">
            <input
              aria-label="Name of the static"
              placeholder="Name"
              list={namesId}
              // biome-ignore lint/a11y/noAutofocus: the row was just asked for
              autoFocus={!name}
              className={clsx(CONTROL, "h-8 min-w-0 px-2.5 font-mono text-xs")}
              value={name}
              onChange={({ currentTarget }) => change(key, { name: currentTarget.value })}
            />
            <input
              aria-label={`Value of ${name || "the static"}`}
              placeholder={own?.value ?? "Value"}
              // biome-ignore lint/a11y/noAutofocus: the row was just asked for
              autoFocus={Boolean(name)}
              className={clsx(CONTROL, "h-8 min-w-0 px-2.5 font-mono text-xs")}
              value={value}
              onChange={({ currentTarget }) => change(key, { value: currentTarget.value })}
            />
            <IconButton
              icon={X}
              label={`Remove ${name || "the static"}`}
              onClick={() => onChange(overrides.filter((override) => override.key !== key))}
            />
            {isComplete && value && !own && (
              <p className="col-span-full mt-1 text-warn text-xs">No SetStatic has this name, so it will do nothing.</p>
            )}
          </div>
        );
      })}
      <div className="flex flex-wrap gap-1.5 empty:hidden">
        {unused.slice(0, NAMES_AS_BUTTONS).map(({ name, value }) => (
          <Button key={name} size="small" icon={Plus} title={`Replace ${value}`} onClick={() => add(name)}>
            <span className="max-w-40 truncate font-mono font-normal">{name}</span>
          </Button>
        ))}
        {(!isComplete || unused.length > NAMES_AS_BUTTONS) && (
          <Button size="small" variant="quiet" icon={Plus} onClick={() => add("")}>
            By name
          </Button>
        )}
      </div>
      <datalist id={namesId}>
        {unused.map(({ name }) => (
          <option key={name} value={name} />
        ))}
      </datalist>
    </fieldset>
  );
}
