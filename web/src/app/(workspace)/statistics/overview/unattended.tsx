import { useQuery } from "@tanstack/react-query";
import type { BigButton } from "@tarpon/shared/contracts";
import { Fragment } from "react";
import { api, bodyOf } from "@/api/client.ts";
import { paths, withQuery } from "@/shell/paths.ts";
import { Link } from "@/ui/link.tsx";
import { Notice } from "@/ui/notice.tsx";
import { schedulesQuery } from "../../big-button/schedules/queries.ts";
import type { Span } from "../filters/period.ts";

const NAMED = 3;

/** Those that were under way in the span, newest first. It stops once it has more than are named. */
async function findFailedBigButtons({ from, to }: Span): Promise<BigButton[]> {
  const endedInTime = ({ finishedAt }: BigButton) => !from || (finishedAt ?? from) >= from;
  const found: BigButton[] = [];
  for (let cursor: string | undefined; ; ) {
    const { items, nextCursor } = await bodyOf(api["big-buttons"].$get({ query: { outcome: "FAILED", cursor } }));
    const recent = items.filter(endedInTime);
    found.push(...recent.filter(({ createdAt }) => !to || createdAt < to));
    if (!nextCursor || recent.length === 0 || found.length > NAMED) return found;
    cursor = nextCursor;
  }
}

function FailedBigButtons({ failed }: { failed: readonly BigButton[] }) {
  return (
    <Notice tone="bad">
      {failed.length === 1 ? "A Big Button" : "Big Buttons"} did not pass:{" "}
      {failed.slice(0, NAMED).map(({ id, number, library }, index) => (
        <Fragment key={id}>
          {index > 0 && ", "}
          <Link href={paths.bigButton(id)} className="link">
            #{number} {library.name}
          </Link>
        </Fragment>
      ))}
      {failed.length > NAMED && (
        <>
          {" and "}
          <Link href={withQuery(paths.bigButtons(), { outcome: "FAILED" })} className="link">
            more
          </Link>
        </>
      )}
      . Scripts that never started are not counted below.
    </Notice>
  );
}

/** Statistics count runs, so a night on which nothing could start would otherwise look like a good one. */
export function UnattendedFaults({ span: { from, to }, refetchInterval }: { span: Span; refetchInterval: number }) {
  const failed = useQuery({
    queryKey: ["failed-big-buttons", from, to],
    queryFn: () => findFailedBigButtons({ from, to }),
    refetchInterval,
  });
  const schedules = useQuery({ ...schedulesQuery, refetchInterval });
  const missed = schedules.data?.filter(({ enabled, fault }) => enabled && fault) ?? [];
  const error = failed.error ?? schedules.error;
  return (
    <div className="flex shrink-0 flex-col gap-2 px-5 pt-4 empty:hidden">
      {error && <Notice tone="warn">Could not check the Big Buttons and schedules. {error.message}</Notice>}
      {failed.data?.[0] && <FailedBigButtons failed={failed.data} />}
      {missed.length > 0 && (
        <Notice tone="bad">
          {missed.length === 1 ? "A schedule" : "Schedules"} did not start when last due:{" "}
          <Link href={paths.schedules()} className="link">
            {missed.map(({ name }) => name).join(", ")}
          </Link>
          .
        </Notice>
      )}
    </div>
  );
}
