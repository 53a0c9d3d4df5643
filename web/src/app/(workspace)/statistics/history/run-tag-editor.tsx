import { useMutation } from "@tanstack/react-query";
import type { HistoryRun } from "@tarpon/shared/contracts";
import { api, bodyOf } from "@/api/client.ts";
import { useMay } from "@/shell/role.ts";
import { TagChoice } from "../filters/tag-choice.tsx";

export function RunTagEditor({ run: { id, tags } }: { run: HistoryRun }) {
  const mayEdit = useMay("tester");
  const change = useMutation({
    mutationFn: (json: { add: string[] } | { remove: string[] }) =>
      bodyOf(api.runs[":id"].tags.$patch({ param: { id }, json })),
    scope: { id: `tags-${id}` },
  });
  if (!mayEdit) return <span className="max-w-64 truncate text-muted">{tags.join(", ")}</span>;
  return (
    <TagChoice
      label="This run's tags"
      none="No tags"
      joiner=", "
      chosen={tags}
      onChange={(chosen, name) => change.mutate(chosen.includes(name) ? { add: [name] } : { remove: [name] })}
    />
  );
}
