import { keepPreviousData, useInfiniteQuery } from "@tanstack/react-query";
import type { HistoryRun } from "@tarpon/shared/contracts";
import { ChevronDown } from "lucide-react";
import { useState } from "react";
import { MorePages } from "@/features/more-pages.tsx";
import { Button } from "@/ui/button.tsx";
import { Popover, PopoverClose } from "@/ui/popover.tsx";
import { formatTime } from "../figures.ts";
import { CHOICE_ROW, SearchList } from "../filters/search-list.tsx";
import { OutcomeBadge, When } from "../marks.tsx";
import { historyQuery } from "../queries.ts";

interface Props {
  label: string;
  run: HistoryRun | undefined;
  /** The other side's matrix, which the search starts with. */
  like: string | undefined;
  onChange(id: string): void;
}

function RunList({ like = "", onChange }: Pick<Props, "like" | "onChange">) {
  const [text, setText] = useState(like);
  const search = text.trim() || undefined;
  const query = useInfiniteQuery({ ...historyQuery({ search, limit: 50 }), placeholderData: keepPreviousData });
  return (
    <>
      <SearchList label="Search by matrix" text={text} onSearch={setText} query={query} isCut={false}>
        {(query.data?.items ?? []).map((run) => (
          <PopoverClose key={run.id} className={CHOICE_ROW} onClick={() => onChange(run.id)}>
            <span className="w-14 shrink-0 text-muted">#{run.number}</span>
            <span className="w-48 truncate">{run.matrix}</span>
            <span className="w-28 shrink-0">
              <OutcomeBadge outcome={run.outcome} />
            </span>
            <When at={run.ranAt} />
          </PopoverClose>
        ))}
      </SearchList>
      <MorePages query={query} what="runs" />
    </>
  );
}

export function RunChoice({ label, run, ...list }: Props) {
  const text = run ? `#${run.number} ${run.matrix}, ${formatTime(run.ranAt)}` : "Choose a run";
  const trigger = (
    <Button aria-label={`${label}: ${text}`} title={text} className="font-normal">
      <span className="max-w-72 truncate">{text}</span>
      <ChevronDown className="size-3.5 text-muted" />
    </Button>
  );
  return (
    <Popover label={label} trigger={trigger}>
      <RunList {...list} />
    </Popover>
  );
}
