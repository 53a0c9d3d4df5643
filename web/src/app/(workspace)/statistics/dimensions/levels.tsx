import { keepPreviousData, useInfiniteQuery } from "@tanstack/react-query";
import { MAX_DIMENSIONS, type TagGroup } from "@tarpon/shared/contracts";
import { ChevronRight, FolderTree, Plus, Tag, X } from "lucide-react";
import { Fragment, useState } from "react";
import { Button } from "@/ui/button.tsx";
import { Popover, PopoverClose } from "@/ui/popover.tsx";
import { CHOICE_ROW, SearchList } from "../filters/search-list.tsx";
import { tagsQuery } from "../queries.ts";

/** A level is `group:NAME` or `tag:NAME`, as the address holds it. */
export function dimensionOf(level: string) {
  const name = level.slice(level.indexOf(":") + 1);
  return level.startsWith("group:") ? { group: name } : { tag: name };
}

function LevelName({ level }: { level: string }) {
  const { group, tag } = dimensionOf(level);
  const Icon = group ? FolderTree : Tag;
  return (
    <>
      <Icon role="img" aria-label={group ? "Group" : "Tag"} className="size-3.5 shrink-0 text-muted" />
      <span className="max-w-56 truncate">{group ?? tag}</span>
    </>
  );
}

interface Props {
  levels: readonly string[];
  groups: readonly TagGroup[];
  onChange(levels: string[]): void;
}

function Candidates({ levels, groups, onChange }: Props) {
  const [text, setText] = useState("");
  const search = text.trim();
  const tags = useInfiniteQuery({ ...tagsQuery({ search: search || undefined }), placeholderData: keepPreviousData });
  const candidates = [
    ...groups
      .filter(({ name }) => name.toLowerCase().includes(search.toLowerCase()))
      .map(({ name }) => `group:${name}`),
    ...(tags.data?.items ?? []).map(({ name }) => `tag:${name}`),
  ].filter((level) => !levels.includes(level));
  return (
    <SearchList label="Search groups and tags" text={text} onSearch={setText} query={tags} isCut={tags.hasNextPage}>
      {candidates.map((level) => (
        <PopoverClose key={level} className={CHOICE_ROW} onClick={() => onChange([...levels, level])}>
          <LevelName level={level} />
        </PopoverClose>
      ))}
    </SearchList>
  );
}

export function Levels(props: Props) {
  const { levels, onChange } = props;
  const add = (
    <Button size="small" variant="quiet" icon={Plus}>
      Add a level
    </Button>
  );
  return (
    <>
      Levels
      {levels.map((level, depth) => (
        <Fragment key={level}>
          {depth > 0 && <ChevronRight className="-mx-2 size-3.5" />}
          <Button
            size="small"
            title="Remove this level"
            className="text-ink"
            onClick={() => onChange(levels.filter((other) => other !== level))}
          >
            <LevelName level={level} />
            <X className="size-3 text-muted" />
          </Button>
        </Fragment>
      ))}
      {levels.length < MAX_DIMENSIONS && (
        <Popover label="Add a level" trigger={add}>
          <Candidates {...props} />
        </Popover>
      )}
    </>
  );
}
