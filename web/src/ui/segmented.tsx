import { Toggle } from "@base-ui/react/toggle";
import { ToggleGroup } from "@base-ui/react/toggle-group";

interface Props<Value> {
  label: string;
  value: Value;
  choices: readonly { value: Value; label: string }[];
  onChange(value: Value): void;
}

/** One of a few ways to see the same thing. */
export function Segmented<Value extends string>({ label, value, choices, onChange }: Props<Value>) {
  return (
    <ToggleGroup
      aria-label={label}
      value={[value]}
      onValueChange={([chosen]) => chosen && onChange(chosen)}
      className="inline-flex h-8 shrink-0 rounded-md border bg-panel p-0.5"
    >
      {choices.map((choice) => (
        <Toggle
          key={choice.value}
          value={choice.value}
          className="rounded border border-transparent px-2.5 font-medium text-muted hover:text-ink data-pressed:border-edge data-pressed:bg-raised data-pressed:text-ink"
        >
          {choice.label}
        </Toggle>
      ))}
    </ToggleGroup>
  );
}
