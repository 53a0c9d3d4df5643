import { keepPreviousData, type QueryKey, useInfiniteQuery, useQueryClient } from "@tanstack/react-query";
import { LOG_LEVELS, type LogLevel, type LogLine, type Page } from "@tarpon/shared/contracts";
import clsx from "clsx";
import { ScrollText, SearchX, X } from "lucide-react";
import { type ReactNode, useState } from "react";
import { useViewState } from "@/shell/view-state.ts";
import { IconButton } from "@/ui/button.tsx";
import { Copyable } from "@/ui/copyable.tsx";
import { Notice } from "@/ui/notice.tsx";
import { Segmented } from "@/ui/segmented.tsx";
import { EmptyState, Loaded } from "@/ui/states.tsx";
import { type Column, LongTable } from "@/ui/table.tsx";
import { MorePages } from "./more-pages.tsx";
import { ViewSearch } from "./view-search.tsx";

const LINES_PER_PAGE = 200;
const FOLLOW_MILLIS = 1000;

const LEVEL_CHOICES = [
  { value: "DEBUG", label: "All" },
  { value: "INFO", label: "Info" },
  { value: "WARN", label: "Warnings" },
  { value: "ERROR", label: "Errors" },
] as const;
const LEVEL_COLOURS = { DEBUG: "text-muted", INFO: "", WARN: "text-warn", ERROR: "text-bad" };

const formatTime = (at: string) => at.replace("T", " ").replace("Z", "");

interface Props<Line> {
  /** Such as "the log". */
  what: string;
  queryKey: QueryKey;
  getPage(query: { limit: number; cursor?: string; level: LogLevel; search?: string }): Promise<Page<Line>>;
  /** Between the level and the message. */
  columns?: readonly Column<Line>[];
  empty: { title: string; text: string };
  /** At the right of the filters. */
  children?: ReactNode;
}

/** Lines, newest first. Its filters are the address's `level` and `search`. */
export function LogView<Line extends LogLine>({ what, queryKey, getPage, columns = [], empty, children }: Props<Line>) {
  const view = useViewState();
  const client = useQueryClient();
  const level = view.oneOf("level", LOG_LEVELS);
  const search = view.get("search") ?? "";
  const [follows, setFollows] = useState(true);
  const [timesResumed, setTimesResumed] = useState(0);
  const [opened, setOpened] = useState<Line>();
  const key = [...queryKey, level, search];
  const lines = useInfiniteQuery({
    queryKey: key,
    queryFn: ({ pageParam: cursor }) => getPage({ limit: LINES_PER_PAGE, cursor, level, search: search || undefined }),
    initialPageParam: undefined as string | undefined,
    getNextPageParam: (page) => page.nextCursor,
    select: ({ pages }) => pages.flatMap(({ items }) => items),
    placeholderData: keepPreviousData,
    refetchInterval: follows && FOLLOW_MILLIS,
    refetchOnWindowFocus: follows,
    gcTime: 0,
  });

  function follow(on: boolean) {
    setFollows(on);
    if (!on) return;
    // Only the newest page is asked for again and again.
    setTimesResumed(timesResumed + 1);
    void client.resetQueries({ queryKey: key });
  }

  function open(line: Line) {
    setFollows(false);
    setOpened(line);
  }

  function readOlder() {
    if (!lines.hasNextPage || lines.isFetchingNextPage) return;
    setFollows(false);
    void lines.fetchNextPage();
  }

  const allColumns: Column<Line>[] = [
    {
      header: "Time (UTC)",
      width: "w-52",
      cell: ({ at }) => <span className="font-mono text-muted text-xs">{formatTime(at)}</span>,
    },
    {
      header: "Level",
      width: "w-17",
      cell: (line) => <span className={clsx("font-mono text-xs", LEVEL_COLOURS[line.level])}>{line.level}</span>,
    },
    ...columns,
    { header: "Message", cell: ({ message }) => <span className="font-mono text-xs">{message}</span> },
  ];

  const isFiltered = search !== "" || level !== "DEBUG";
  return (
    <>
      <div className="flex min-h-12 shrink-0 flex-wrap items-center gap-x-3 gap-y-2 border-b px-5 py-1.5">
        <ViewSearch name="search" label={`Search ${what}`} className="w-56" />
        <Segmented
          label="Least level shown"
          value={level}
          choices={LEVEL_CHOICES}
          onChange={(chosen) => view.replace({ level: chosen === "DEBUG" ? undefined : chosen })}
        />
        <label className="flex items-center gap-2">
          <input type="checkbox" className="size-3.5" checked={follows} onChange={() => follow(!follows)} />
          Follow
        </label>
        <div className="ml-auto flex items-center gap-2">{children}</div>
      </div>
      {lines.error && lines.data && <Notice tone="warn">These lines may be out of date. {lines.error.message}</Notice>}
      <Loaded query={lines} what={what}>
        {(rows) =>
          rows.length > 0 ? (
            <LongTable
              key={`${timesResumed} ${level} ${search}`}
              dense
              label={`Lines of ${what}`}
              columns={allColumns}
              rows={rows}
              keyOf={({ position }) => String(position)}
              selectedKey={opened && String(opened.position)}
              onSelect={open}
              onEnd={readOlder}
              footer={<MorePages query={{ ...lines, fetchNextPage: readOlder }} what="lines" />}
            />
          ) : (
            <EmptyState icon={isFiltered ? SearchX : ScrollText} title={isFiltered ? "No line matches" : empty.title}>
              {isFiltered ? "Try other text, or a lower level." : empty.text}
            </EmptyState>
          )
        }
      </Loaded>
      {opened && <WholeLine line={opened} onClose={() => setOpened(undefined)} />}
    </>
  );
}

function WholeLine({ line, onClose }: { line: LogLine; onClose(): void }) {
  return (
    <section aria-label="The chosen line" className="max-h-[40%] shrink-0 overflow-y-auto border-t px-5 pt-1.5 pb-3">
      <div className="mb-1 flex items-center gap-3 font-mono text-xs">
        <span className="text-muted">{formatTime(line.at)}</span>
        <span className={LEVEL_COLOURS[line.level]}>{line.level}</span>
        <IconButton icon={X} label="Close the line" className="ml-auto" onClick={onClose} />
      </div>
      <Copyable what="line" text={line.message} />
    </section>
  );
}
