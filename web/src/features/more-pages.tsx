import type { UseInfiniteQueryResult } from "@tanstack/react-query";
import { Button } from "@/ui/button.tsx";

type Paged = Pick<UseInfiniteQueryResult, "hasNextPage" | "isFetchingNextPage" | "isFetchNextPageError"> & {
  fetchNextPage(): unknown;
};

/** A `LongTable`'s `onEnd`. */
export const nextPageOf = (query: Paged) => () => {
  if (query.hasNextPage && !query.isFetchingNextPage) query.fetchNextPage();
};

/** A `LongTable`'s `footer`: it shows that more is coming, and asks again after a failure. */
export function MorePages({ query, what }: { query: Paged; what: string }) {
  if (!query.hasNextPage) return null;
  return (
    <div className="flex items-center justify-center gap-3 py-3">
      {query.isFetchNextPageError && (
        <span role="alert" className="text-bad">
          They could not be loaded.
        </span>
      )}
      <Button busy={query.isFetchingNextPage} onClick={nextPageOf(query)}>
        Show more {what}
      </Button>
    </div>
  );
}
