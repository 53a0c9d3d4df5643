import { keepPreviousData, useInfiniteQuery } from "@tanstack/react-query";
import { MAX_RUN_TAGS } from "@tarpon/shared/contracts";
import { Tag } from "lucide-react";
import { type ReactNode, useState } from "react";
import { Button } from "@/ui/button.tsx";
import { Popover } from "@/ui/popover.tsx";
import { tagsQuery } from "../queries.ts";
import { CHOICE_ROW, SearchList } from "./search-list.tsx";

interface ListProps {
  chosen: readonly string[];
  onChange(tags: string[], toggled: string): void;
}

function TagList({ chosen: kept, onChange }: ListProps) {
  const [text, setText] = useState("");
  // The address answers a render later, and a box must tick at once. Those chosen earlier keep their place on top.
  const [chosen, setChosen] = useState(kept);
  const [onTop] = useState(kept);
  const search = text.trim() || undefined;
  const query = useInfiniteQuery({ ...tagsQuery({ search }), placeholderData: keepPreviousData });
  const groups = new Map(query.data?.items.map(({ name, group }) => [name, group?.name]));
  function toggle(name: string) {
    const next = chosen.includes(name) ? chosen.filter((other) => other !== name) : [...chosen, name];
    setChosen(next);
    onChange(next, name);
  }
  return (
    <SearchList label="Search the tags" text={text} onSearch={setText} query={query} isCut={query.hasNextPage}>
      {[...new Set([...(search ? [] : onTop), ...groups.keys()])].map((name) => (
        <label key={name} className={CHOICE_ROW}>
          <input
            type="checkbox"
            className="size-3.5 shrink-0"
            checked={chosen.includes(name)}
            disabled={chosen.length >= MAX_RUN_TAGS && !chosen.includes(name)}
            onChange={() => toggle(name)}
          />
          <span className="max-w-72 truncate">{name}</span>
          <span className="ml-auto max-w-28 truncate text-muted text-xs">{groups.get(name)}</span>
        </label>
      ))}
    </SearchList>
  );
}

interface Props extends ListProps {
  label: string;
  /** On the button while nothing is chosen. */
  none: string;
  /** Between the names on the button. */
  joiner: string;
  /** Below the list. */
  children?: ReactNode;
}

export function TagChoice({ label, none, joiner, children, ...list }: Props) {
  const text = list.chosen.join(joiner) || none;
  const trigger = (
    <Button icon={Tag} aria-label={`${label}: ${text}`} title={text} className="font-normal">
      <span className="max-w-56 truncate">{text}</span>
    </Button>
  );
  return (
    <Popover label={label} trigger={trigger}>
      <TagList {...list} />
      {children}
    </Popover>
  );
}
