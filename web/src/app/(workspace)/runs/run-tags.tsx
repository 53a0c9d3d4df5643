import { paths, withQuery } from "@/shell/paths.ts";
import { Link } from "@/ui/link.tsx";

/** Each leads to the runs that have it. */
export function RunTags({ tags }: { tags: readonly string[] }) {
  return tags.map((tag) => (
    <Link
      key={tag}
      href={withQuery(paths.runs(), { tag })}
      title={`Runs tagged ${tag}`}
      className="relative ml-1.5 rounded border px-1.5 py-px text-muted text-xs hover:border-edge hover:text-ink"
    >
      {tag}
    </Link>
  ));
}
