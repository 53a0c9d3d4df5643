import clsx from "clsx";
import { useId, useState } from "react";
import { CONTROL } from "@/ui/fields.tsx";
import type { KnownValue } from "./vocabulary.ts";

const MAX_OFFERED = 100;

interface Props {
  label: string;
  placeholder: string;
  value: string;
  /** A width class. */
  width?: string;
  isFaulty?: boolean;
  /** Asked only while the box has the focus. */
  suggestions(): KnownValue[];
  onChange(text: string): void;
}

export function SuggestingInput({ label, placeholder, value, width = "w-48", isFaulty, suggestions, onChange }: Props) {
  const listId = useId();
  const [known, setKnown] = useState<KnownValue[]>([]);
  const wanted = value.toLowerCase();
  const offered = known.filter(({ text, label }) => `${text} ${label ?? ""}`.toLowerCase().includes(wanted));
  return (
    <>
      <input
        aria-label={label}
        aria-invalid={isFaulty}
        placeholder={placeholder}
        list={listId}
        value={value}
        autoComplete="off"
        spellCheck={false}
        className={clsx(CONTROL, "h-8 shrink-0 px-2.5 font-mono text-xs aria-invalid:border-bad", width)}
        onFocus={() => setKnown(suggestions())}
        onBlur={() => setKnown([])}
        onChange={({ target }) => onChange(target.value)}
      />
      <datalist id={listId}>
        {offered.slice(0, MAX_OFFERED).map(({ text, label }) => (
          <option key={text} value={text} label={label} />
        ))}
      </datalist>
    </>
  );
}
