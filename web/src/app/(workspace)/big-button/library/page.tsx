"use client";

import { useQuery } from "@tanstack/react-query";
import type { LibraryOutline } from "@tarpon/shared/contracts";
import { formatCount } from "@tarpon/shared/report";
import { CircleCheck } from "lucide-react";
import { useRouter } from "next/navigation";
import { useState } from "react";
import { paths } from "@/shell/paths.ts";
import { useMay } from "@/shell/role.ts";
import { useViewState } from "@/shell/view-state.ts";
import { Page } from "@/ui/page.tsx";
import { EmptyState, Loaded } from "@/ui/states.tsx";
import { Tabs } from "@/ui/tabs.tsx";
import { Time } from "@/ui/time.tsx";
import { LastResult } from "../last-result.tsx";
import { ImportErrorsNotice, LibraryMenu, StartButton } from "../library-actions.tsx";
import { LibraryProblems } from "../library-problems.tsx";
import { isMissing, Missing } from "../missing.tsx";
import { libraryQuery } from "../queries.ts";
import { LibraryUpload } from "../upload/library-upload.tsx";
import { ExecutorTable, ListTable } from "./outline-tables.tsx";
import { PlannedScripts } from "./planned-scripts.tsx";

function Problems({ library: { problems, csvName } }: { library: LibraryOutline }) {
  if (problems.length === 0) {
    return (
      <EmptyState icon={CircleCheck} title={`${csvName} has no problems`}>
        Its scripts are compiled when they run, so they may still have some.
      </EmptyState>
    );
  }
  return (
    // biome-ignore lint/a11y/noNoninteractiveTabindex: the keyboard must be able to scroll it
    <section aria-label={`Problems of ${csvName}`} tabIndex={0} className="overflow-y-auto p-5 -outline-offset-2">
      <LibraryProblems problems={problems} />
    </section>
  );
}

const VIEWS = { lists: ListTable, scripts: PlannedScripts, executors: ExecutorTable, problems: Problems };

function LibraryView({ library, onDeleted }: { library: LibraryOutline; onDeleted(): void }) {
  const { id, name, counts, problems, updatedAt, updatedBy, expiresAt } = library;
  const shown = useViewState().oneOf("view", ["lists", "scripts", "executors", "problems"]);
  const mayReplace = useMay("tester") && !expiresAt;
  const tab = (view: keyof typeof VIEWS, label: string, count: number) => ({
    label,
    note: formatCount(count),
    href: paths.library(id, view),
    current: view === shown,
  });
  const View = VIEWS[shown];
  return (
    <Page
      title={name}
      context={
        <>
          <LastResult library={library} />
          <span className="max-w-md truncate text-muted">
            {expiresAt ? "Temporary, uploaded" : "Uploaded"} <Time at={updatedAt} /> by {updatedBy}
          </span>
        </>
      }
      actions={
        <>
          {mayReplace && <LibraryUpload name={name} />}
          <StartButton library={library} />
          <LibraryMenu library={library} onDeleted={onDeleted} />
        </>
      }
    >
      <div className="shrink-0 border-b p-2 empty:hidden">
        <ImportErrorsNotice library={library} />
      </div>
      <Tabs
        label="Library"
        tabs={[
          tab("lists", "Lists", counts.lists),
          tab("scripts", "Scripts", counts.scripts),
          tab("executors", "Executors", counts.executors),
          tab("problems", "Problems", problems.length),
        ]}
      />
      <View library={library} />
    </Page>
  );
}

export default function LibraryPage() {
  const id = useViewState().get("id") ?? "";
  const router = useRouter();
  const [deletedId, setDeletedId] = useState<string>();
  const query = useQuery({ ...libraryQuery(id), enabled: id !== "" && id !== deletedId });
  function leave() {
    setDeletedId(id);
    router.replace(paths.libraries());
  }
  if (id === deletedId) return null;
  if (isMissing(id, query.error)) return <Missing what="library" href={paths.libraries()} label="See all libraries" />;
  return (
    <Loaded query={query} what="the library">
      {(library) => <LibraryView library={library} onDeleted={leave} />}
    </Loaded>
  );
}
