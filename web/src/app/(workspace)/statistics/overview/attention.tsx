import { useInfiniteQuery } from "@tanstack/react-query";
import type { NewlyFailing } from "@tarpon/shared/contracts";
import { formatCount } from "@tarpon/shared/report";
import { useRouter } from "next/navigation";
import { paths } from "@/shell/paths.ts";
import { ButtonLink } from "@/ui/button.tsx";
import { Table } from "@/ui/table.tsx";
import { runCasesHref } from "../addresses.ts";
import { keyOfCase } from "../cases/selection.ts";
import type { Filter } from "../filters/use-filter.ts";
import { runColumns } from "../history/columns.tsx";
import { NEWLY_FAILING_COLUMNS } from "../newly-failing/columns.tsx";
import { historyQuery } from "../queries.ts";
import { Results } from "../results.tsx";
import { Card } from "./card.tsx";

export const SHOWN_CASES = 5;
const SHOWN_RUNS = 3;

const SeeAll = ({ href, count }: { href: string; count: number }) => (
  <ButtonLink size="small" href={href}>
    {count > 1 ? `See all ${formatCount(count)}` : "Open"}
  </ButtonLink>
);

export function NewlyFailingCard({ found, filter }: { found: NewlyFailing; filter: Filter }) {
  const router = useRouter();
  const hrefOf = (open?: string) => paths.statistics("newly-failing", { ...filter.address, open });
  return (
    <Card title="What broke" note="Latest first" action={<SeeAll href={hrefOf()} count={found.total} />}>
      <Table
        label="Newly failing cases"
        columns={NEWLY_FAILING_COLUMNS}
        rows={found.items}
        keyOf={({ firstFailure }) => keyOfCase(firstFailure)}
        onSelect={({ firstFailure }) => router.push(hrefOf(keyOfCase(firstFailure)))}
      />
    </Card>
  );
}

const RUN_COLUMNS = runColumns(({ id }) => runCasesHref(id));

export function IncompleteRunsCard({ count, filter }: { count: number; filter: Filter }) {
  const query = useInfiniteQuery(historyQuery({ ...filter.query, brokenOnly: true, limit: SHOWN_RUNS }));
  const all = paths.statistics("history", { ...filter.address, show: "incomplete" });
  return (
    <Card title="What did not complete" note="Latest first" action={<SeeAll href={all} count={count} />}>
      <Results query={query} what="the incomplete runs">
        {({ items }) => <Table label="Incomplete runs" columns={RUN_COLUMNS} rows={items} keyOf={({ id }) => id} />}
      </Results>
    </Card>
  );
}
