import type { Environment } from "@tarpon/shared/contracts";
import { useId } from "react";
import { setPreference, usePreference } from "@/shell/preference.ts";
import { Select } from "@/ui/fields.tsx";

export const chooseEnvironment = (id: string) => setPreference("environment", id);

/** The one last chosen in this browser, or else the first that has services. */
export function useChosenEnvironment(environments: readonly Environment[] = []): Environment | undefined {
  const chosen = usePreference("environment");
  return (
    environments.find(({ id }) => id === chosen) ?? environments.find(({ services }) => services > 0) ?? environments[0]
  );
}

interface Props {
  environments: Environment[];
  chosen: Environment;
  /** Where the page's title already says what is chosen. */
  hideLabel?: boolean;
  disabled?: boolean;
  onChoose?(id: string): void;
}

export function EnvironmentSelect({ environments, chosen, hideLabel, disabled, onChoose = chooseEnvironment }: Props) {
  const id = useId();
  return (
    <div className="flex items-center gap-2">
      <label htmlFor={id} className={hideLabel ? "sr-only" : "text-muted"}>
        Environment
      </label>
      <Select
        id={id}
        className={hideLabel ? "w-56" : "w-40"}
        disabled={disabled}
        value={chosen.id}
        options={environments.map(({ id, name }) => ({ value: id, label: name }))}
        onChange={(event) => onChoose(event.target.value)}
      />
    </div>
  );
}
