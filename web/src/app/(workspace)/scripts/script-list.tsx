import { useInfiniteQuery } from "@tanstack/react-query";
import { DOCUMENT_ORDERS, type Environment, MAX_BATCH_RUNS, type StoredDocument } from "@tarpon/shared/contracts";
import { formatCount } from "@tarpon/shared/report";
import { FileSpreadsheet, Play, SearchX, Trash2 } from "lucide-react";
import { useState } from "react";
import { MorePages, nextPageOf } from "@/features/more-pages.tsx";
import { RunDialog } from "@/features/run-dialog.tsx";
import { ViewSearch } from "@/features/view-search.tsx";
import { paths } from "@/shell/paths.ts";
import { useMay } from "@/shell/role.ts";
import { useViewState } from "@/shell/view-state.ts";
import { Button, ButtonLink } from "@/ui/button.tsx";
import { Notice } from "@/ui/notice.tsx";
import { EmptyState, Loaded } from "@/ui/states.tsx";
import { scriptsQuery } from "./queries.ts";
import type { Deed } from "./script-actions.tsx";
import { DeleteDialog, RenameDialog } from "./script-dialogs.tsx";
import { ScriptTable } from "./script-table.tsx";

interface Props {
  environment?: Environment;
  openId?: string;
  onDeleted(id: string): void;
}

/** The table with its search, and what can be done to the ticked rows. Ticks outlast a search. */
export function ScriptList({ environment, openId, onDeleted }: Props) {
  const view = useViewState();
  const [search, sort] = [view.get("search"), view.oneOf("sort", DOCUMENT_ORDERS)];
  const scripts = useInfiniteQuery(scriptsQuery(search, sort));
  const [ticked, setTicked] = useState<ReadonlyMap<string, StoredDocument>>(new Map());
  const [deed, setDeed] = useState<Deed>();
  const closeDeed = () => setDeed(undefined);

  function askForTicked(kind: Deed["kind"]) {
    // A matrix may have a newer version than when it was ticked.
    const listed = new Map(scripts.data?.map((matrix) => [matrix.id, matrix]));
    setDeed({ kind, matrices: [...ticked.values()].map((matrix) => listed.get(matrix.id) ?? matrix) });
  }
  const untick = (ids: string[]) => {
    const unwanted = new Set(ids);
    setTicked((before) => new Map([...before].filter(([id]) => !unwanted.has(id))));
  };
  const tick = (matrices: StoredDocument[], isTicked: boolean) =>
    isTicked
      ? setTicked(new Map([...ticked, ...matrices.map((matrix) => [matrix.id, matrix] as const)]))
      : untick(matrices.map(({ id }) => id));

  if (scripts.data?.length === 0 && !search && !scripts.isPlaceholderData && !deed) return <NoScripts />;
  return (
    <>
      <div className="flex shrink-0 items-center gap-2 border-b px-5 py-2">
        <ViewSearch name="search" label="Search test scripts" className="mr-auto w-72 min-w-32" />
        {ticked.size > 0 && (
          <>
            <span role="status" className="whitespace-nowrap text-muted">
              {formatCount(ticked.size)} selected
              {ticked.size > MAX_BATCH_RUNS && `; ${MAX_BATCH_RUNS} can run at once`}
            </span>
            <Button
              icon={Play}
              disabled={!environment || ticked.size > MAX_BATCH_RUNS}
              onClick={() => askForTicked("run")}
            >
              Run…
            </Button>
            <Button icon={Trash2} onClick={() => askForTicked("delete")}>
              Delete…
            </Button>
            <Button variant="quiet" onClick={() => setTicked(new Map())}>
              Clear
            </Button>
          </>
        )}
      </div>
      {scripts.isRefetchError && <Notice tone="warn">This list may be out of date. {scripts.error.message}</Notice>}
      <Loaded query={scripts} what="the test scripts">
        {(matrices) =>
          matrices.length > 0 ? (
            <ScriptTable
              key={search}
              matrices={matrices}
              environment={environment}
              sort={sort}
              openId={openId}
              ticked={ticked}
              onTick={tick}
              onDeed={setDeed}
              onEnd={nextPageOf(scripts)}
              footer={<MorePages query={scripts} what="test scripts" />}
            />
          ) : (
            <EmptyState icon={SearchX} title="No test script matches">
              A name must have every word of the search.
            </EmptyState>
          )
        }
      </Loaded>
      {deed?.kind === "run" && environment && (
        <RunDialog matrices={deed.matrices} environment={environment} onClose={closeDeed} />
      )}
      {deed?.kind === "rename" && deed.matrices[0] && <RenameDialog matrix={deed.matrices[0]} onClose={closeDeed} />}
      {deed?.kind === "delete" && (
        <DeleteDialog
          matrices={deed.matrices}
          onDeleted={(id) => {
            untick([id]);
            onDeleted(id);
          }}
          onClose={closeDeed}
        />
      )}
    </>
  );
}

function NoScripts() {
  const mayEdit = useMay("tester");
  const actions = (
    <>
      <ButtonLink href={paths.editor("")}>Start an empty one</ButtonLink>
      <ButtonLink href={paths.welcome()}>Start with the demo</ButtonLink>
    </>
  );
  return (
    <EmptyState icon={FileSpreadsheet} title="No test scripts yet" action={mayEdit && actions}>
      {mayEdit
        ? "Drop matrices anywhere on this page: CSV, Excel, JSON or YAML. A file with the same name becomes a new version."
        : "Those that a tester uploads or writes appear here."}
    </EmptyState>
  );
}
