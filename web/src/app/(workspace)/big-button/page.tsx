"use client";

import { useQuery } from "@tanstack/react-query";
import type { StoredLibrary } from "@tarpon/shared/contracts";
import { plural } from "@tarpon/shared/report";
import { LibraryBig } from "lucide-react";
import { paths } from "@/shell/paths.ts";
import { useMay } from "@/shell/role.ts";
import { Badge } from "@/ui/badge.tsx";
import { Link } from "@/ui/link.tsx";
import { EmptyState, Loaded } from "@/ui/states.tsx";
import { type Column, LongTable, ROW_LINK, RowActions } from "@/ui/table.tsx";
import { Time } from "@/ui/time.tsx";
import { describeContents, LibraryMenu, StartButton } from "./library-actions.tsx";
import { lookOfBigButton } from "./outcomes.ts";
import { LookBadge } from "./progress.tsx";
import { lastBigButtonQuery, librariesQuery } from "./queries.ts";
import { BigButtonSection } from "./section.tsx";
import { LibraryUpload } from "./upload/library-upload.tsx";

function LastResult({ library }: { library: StoredLibrary }) {
  const { data } = useQuery(lastBigButtonQuery(library.id));
  const last = data?.[0];
  if (!last) return data && <span className="text-muted">Never run</span>;
  // Neither result is that of the library as a whole and as it is now.
  const caveat = last.rerunOf ? "a rerun" : last.createdAt < library.updatedAt && "uploaded since";
  return (
    <Link href={paths.bigButton(last.id)} className="relative flex w-fit items-center gap-2 rounded">
      <LookBadge look={lookOfBigButton(last)} />
      <span className="text-muted">
        #{last.number}
        {caveat && `, ${caveat}`}
      </span>
    </Link>
  );
}

const COLUMNS: Column<StoredLibrary>[] = [
  {
    header: "Library",
    cell: ({ id, name, errors }) => (
      <span className="flex items-center gap-2">
        <Link href={paths.library(id)} title={name} className={`${ROW_LINK} truncate`}>
          {name}
        </Link>
        {errors > 0 && <Badge tone="warn">{plural(errors, "error")}</Badge>}
      </span>
    ),
  },
  { header: "Contents", cell: (library) => <span className="text-muted">{describeContents(library)}</span> },
  { header: "Last result", width: "w-80", cell: (library) => <LastResult library={library} /> },
  { header: "Uploaded", width: "w-32", align: "right", cell: ({ updatedAt }) => <Time at={updatedAt} /> },
  {
    header: "Actions",
    hideHeader: true,
    width: "w-36",
    cell: (library) => (
      <RowActions>
        <StartButton library={library} compact />
        <LibraryMenu library={library} />
      </RowActions>
    ),
  },
];

export default function LibrariesPage() {
  const libraries = useQuery(librariesQuery);
  const mayEdit = useMay("tester");
  return (
    <BigButtonSection actions={mayEdit && <LibraryUpload />}>
      <Loaded query={libraries} what="the libraries">
        {(rows) =>
          rows.length > 0 ? (
            <LongTable label="Libraries" columns={COLUMNS} rows={rows} keyOf={({ id }) => id} />
          ) : (
            <EmptyState icon={LibraryBig} title="No libraries yet">
              A library is a CSV that lists test scripts, their services and the executors that run them unattended.
              {mayEdit && " Drop its folder on this page, or the CSV with its zip, or one zip that holds both."}
            </EmptyState>
          )
        }
      </Loaded>
    </BigButtonSection>
  );
}
