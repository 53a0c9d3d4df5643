import { useInfiniteQuery, useQuery } from "@tanstack/react-query";
import { environmentsQuery, runQuery, runsQuery } from "@/api/queries.ts";
import { type Option, Select } from "@/ui/fields.tsx";

type Scope = { environment?: string; run?: string };

/** The chosen one is always there to see, even before the list arrives or after it has gone. */
const withChosen = (options: Option[], value: string | undefined, label: string) =>
  !value || options.some((option) => option.value === value) ? options : [...options, { value, label }];

export function ScopeChoice({ environment, run, onChange }: Scope & { onChange(scope: Scope): void }) {
  const environments = (useQuery(environmentsQuery).data ?? []).map(({ id, name }) => ({ value: id, label: name }));
  const recent = useInfiniteQuery(runsQuery()).data;
  const isOld = run !== undefined && recent?.every(({ id }) => id !== run) === true;
  const old = useQuery({ ...runQuery(run ?? ""), enabled: isOld }).data;
  const runs = [...(recent ?? []), ...(isOld && old ? [old] : [])]
    .filter((each) => !environment || each.environment?.id === environment || each.id === run)
    .map(({ id, number, matrix }) => ({ value: id, label: `#${number} ${matrix.name}` }));
  return (
    <div className="flex gap-2">
      <Select
        aria-label="Environment"
        className="w-44"
        value={environment ?? ""}
        options={[
          { value: "", label: "All environments" },
          ...withChosen(environments, environment, "One environment"),
        ]}
        onChange={({ target }) => onChange({ environment: target.value, run: undefined })}
      />
      <Select
        aria-label="Run"
        className="w-48"
        value={run ?? ""}
        options={[{ value: "", label: "In and between runs" }, ...withChosen(runs, run, "One run")]}
        onChange={({ target }) => onChange({ environment, run: target.value })}
      />
    </div>
  );
}
