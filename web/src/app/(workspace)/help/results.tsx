import type { HelpEntry } from "@tarpon/shared/help";
import { focusOn, PickList } from "@/ui/pick-list.tsx";
import { KINDS } from "./kinds.ts";

export const RESULTS = "help-results";
export const ARTICLE = "help-article";

interface Props {
  rows: readonly HelpEntry[];
  selected: number;
  onSelect(entry: HelpEntry): void;
}

function placesOf({ dictionaries: [first, ...others] = [] }: HelpEntry): string | undefined {
  return others.length > 0 ? `${first} +${others.length}` : first;
}

export function Results(choice: Props) {
  return (
    <PickList
      id={RESULTS}
      label="Entries"
      {...choice}
      keyOf={({ id }) => id}
      onOpen={() => focusOn(ARTICLE)}
      rowHeight={46}
      rowClass="grid grid-cols-[auto_minmax(0,1fr)_auto] content-center gap-x-2 px-5"
    >
      {(entry) => {
        const { icon: Icon, label } = KINDS[entry.kind];
        return (
          <>
            <Icon className="size-3.5 text-muted" />
            <span className="truncate font-medium">
              {entry.name} <span className="ml-1 font-normal text-muted">{entry.code}</span>
            </span>
            <span className="max-w-32 truncate text-muted text-xs">{placesOf(entry) ?? label}</span>
            <span className="col-span-2 col-start-2 truncate text-muted text-xs">
              {entry.dictionaries ? entry.summary : entry.summary.replaceAll("`", "")}
            </span>
          </>
        );
      }}
    </PickList>
  );
}
