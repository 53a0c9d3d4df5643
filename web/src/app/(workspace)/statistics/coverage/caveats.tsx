import type { Caveat, Job } from "@tarpon/shared/contracts";
import { describeCaveat } from "@tarpon/shared/coverage/view";
import { formatCount } from "@tarpon/shared/report";
import { paths } from "@/shell/paths.ts";
import { Link } from "@/ui/link.tsx";
import { Notice } from "@/ui/notice.tsx";

function Runs({ caveat: { runs, count } }: { caveat: Caveat }) {
  return (
    <>
      {runs.map(({ id, name }) => (
        <Link key={id} href={paths.report(id)} title={name} className="ml-2 inline-block underline">
          {name.split(" ")[0]}
        </Link>
      ))}
      {runs.length > 0 && count > runs.length && (
        <span className="ml-2">and {formatCount(count - runs.length)} more</span>
      )}
    </>
  );
}

interface Props {
  caveats: Caveat[];
  /** The one that counts the pending runs. */
  job: Job | undefined;
  retry(): void;
}

function Progress({ job, retry }: Omit<Props, "caveats">) {
  if (job?.state !== "FAILED") return job?.counts.runs ? ` ${formatCount(job.counts.runs)} done so far.` : null;
  return (
    <>
      {` The counting failed. ${job.error} `}
      <button type="button" className="underline" onClick={retry}>
        Try again
      </button>
    </>
  );
}

export function Caveats({ caveats, ...progress }: Props) {
  if (caveats.length === 0) return null;
  return (
    <div className="shrink-0 px-5 pt-3 pb-1">
      <Notice tone="warn">
        {caveats.map((caveat) => (
          <p key={caveat.kind}>
            {describeCaveat(caveat)}
            {caveat.kind === "pending" ? <Progress {...progress} /> : <Runs caveat={caveat} />}
          </p>
        ))}
      </Notice>
    </div>
  );
}
