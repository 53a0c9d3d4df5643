import { useInfiniteQuery } from "@tanstack/react-query";
import { plural } from "@tarpon/shared/report";
import { paths } from "@/shell/paths.ts";
import { Link } from "@/ui/link.tsx";
import { Notice } from "@/ui/notice.tsx";
import type { Filter } from "./filters/use-filter.ts";
import { historyQuery } from "./queries.ts";

/** A list of cases is silent about those that never ran, so an empty one is no good news if runs broke. */
export function IncompleteRuns({ filter }: { filter: Filter }) {
  const { data, error } = useInfiniteQuery(historyQuery({ ...filter.scope, brokenOnly: true, limit: 1 }));
  const count = data?.totals.brokenRuns;
  if (!count && !error) return null;
  const href = paths.statistics("history", { ...filter.address, tag: undefined, show: "incomplete" });
  return (
    <div className="shrink-0 border-b p-2">
      <Notice tone="warn">
        <Link href={href} className="link">
          {count ? plural(count, "run") : "Some runs"}
        </Link>{" "}
        of this period {count ? "did not complete" : "may not have completed"}. Cases that did not run cannot show here.
      </Notice>
    </div>
  );
}
