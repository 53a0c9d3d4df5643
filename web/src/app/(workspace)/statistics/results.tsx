import type { UseInfiniteQueryResult, UseQueryResult } from "@tanstack/react-query";
import type { ComponentProps, ReactNode } from "react";
import { MorePages, nextPageOf } from "@/features/more-pages.tsx";
import { Notice } from "@/ui/notice.tsx";
import { Loaded } from "@/ui/states.tsx";
import { LongTable } from "@/ui/table.tsx";

interface ResultsProps<Data> {
  query: Pick<UseQueryResult<Data>, "data" | "error" | "isRefetchError"> & { refetch(): unknown };
  what: string;
  children(data: Data): ReactNode;
}

/** `Loaded`, which also says when a refresh has failed: yesterday's figures must not pass for today's. */
export function Results<Data>(props: ResultsProps<Data>) {
  const { isRefetchError, error } = props.query;
  return (
    <>
      {isRefetchError && <Notice tone="warn">These figures may be out of date. {error?.message}</Notice>}
      <Loaded {...props} />
    </>
  );
}

type PagedTableProps<Row> = ComponentProps<typeof LongTable<Row>> & {
  query: UseInfiniteQueryResult<unknown>;
  /** Such as "cases". */
  what: string;
};

export function PagedTable<Row>({ query, what, ...table }: PagedTableProps<Row>) {
  return <LongTable {...table} onEnd={nextPageOf(query)} footer={<MorePages query={query} what={what} />} />;
}

/** A line above a table: what it adds up to, and what is in it. */
export function Summary({ children }: { children: ReactNode }) {
  return (
    <div className="flex min-h-10 shrink-0 flex-wrap items-center gap-x-3 gap-y-1 border-b px-5 py-1 text-muted [&_strong]:font-semibold [&_strong]:text-ink">
      {children}
    </div>
  );
}
