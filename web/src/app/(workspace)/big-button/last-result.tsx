import { useQuery } from "@tanstack/react-query";
import type { StoredLibrary } from "@tarpon/shared/contracts";
import { paths } from "@/shell/paths.ts";
import { Link } from "@/ui/link.tsx";
import { lookOfBigButton } from "./outcomes.ts";
import { LookBadge } from "./progress.tsx";
import { lastBigButtonQuery } from "./queries.ts";

export function LastResult({ library }: { library: StoredLibrary }) {
  const { data } = useQuery(lastBigButtonQuery(library.id));
  const last = data?.[0];
  if (!last) return data && <span className="shrink-0 text-muted">Never run</span>;
  // Neither result is that of the library as a whole and as it is now.
  const caveat = last.rerunOf ? "a rerun" : last.createdAt < library.updatedAt && "uploaded since";
  return (
    <Link href={paths.bigButton(last.id)} className="relative flex w-fit shrink-0 items-center gap-2 rounded">
      <LookBadge look={lookOfBigButton(last)} />
      <span className="text-muted">
        #{last.number}
        {caveat && `, ${caveat}`}
      </span>
    </Link>
  );
}
