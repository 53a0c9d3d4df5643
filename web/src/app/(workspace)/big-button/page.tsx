"use client";

import { useQuery } from "@tanstack/react-query";
import type { StoredLibrary } from "@tarpon/shared/contracts";
import { plural } from "@tarpon/shared/report";
import { paths } from "@/shell/paths.ts";
import { useMay } from "@/shell/role.ts";
import { Badge } from "@/ui/badge.tsx";
import { Link } from "@/ui/link.tsx";
import { Loaded } from "@/ui/states.tsx";
import { type Column, LongTable, ROW_LINK, RowActions } from "@/ui/table.tsx";
import { Time } from "@/ui/time.tsx";
import { LastResult } from "./last-result.tsx";
import { describeContents, LibraryMenu, StartButton } from "./library-actions.tsx";
import { NoLibraries } from "./no-libraries.tsx";
import { librariesQuery } from "./queries.ts";
import { BigButtonSection } from "./section.tsx";
import { LibraryUpload } from "./upload/library-upload.tsx";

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
            <NoLibraries />
          )
        }
      </Loaded>
    </BigButtonSection>
  );
}
