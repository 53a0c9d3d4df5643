import { useQuery } from "@tanstack/react-query";
import type { PlacedProblem } from "@tarpon/shared/matrix/assist";
import { Save } from "lucide-react";
import { useMemo, useState, useSyncExternalStore } from "react";
import { environmentsQuery } from "@/api/queries.ts";
import { EnvironmentSelect, useChosenEnvironment } from "@/features/environment-choice.tsx";
import { useMay } from "@/shell/role.ts";
import { isInDialog, useCommandKey } from "@/shell/shortcuts.ts";
import { UnsavedGuard } from "@/shell/unsaved-guard.tsx";
import { Badge } from "@/ui/badge.tsx";
import { Button } from "@/ui/button.tsx";
import { Page } from "@/ui/page.tsx";
import { toast } from "@/ui/toasts.tsx";
import { ADDRESS, type OpenedMatrix } from "./open-matrix.ts";
import { Problems } from "./problems.tsx";
import { latestQuery, useSetup } from "./queries.ts";
import { RunControls } from "./run-controls.tsx";
import { FileMenu } from "./saving/file-menu.tsx";
import { SaveDialogs } from "./saving/save-dialogs.tsx";
import { useSaving } from "./saving/use-saving.ts";
import { SetupContext, StoreContext } from "./state/context.ts";
import { EditorStore, isUnsaved } from "./state/store.ts";
import { useCheck } from "./use-check.ts";
import { VersionNotice } from "./version-notice.tsx";
import { Workbench } from "./workbench.tsx";

const NO_PROBLEMS: PlacedProblem[] = [];

interface Props {
  opened: OpenedMatrix;
  onSaved(id: string): void;
  onReopen(id: string): void;
}

export function Editor({ opened, onSaved, onReopen }: Props) {
  const mayEdit = useMay("tester");
  const [store] = useState(() => new EditorStore(opened.draft, opened.cursor, !mayEdit, toast.failed));
  const unsaved = useSyncExternalStore(store.subscribe, () => isUnsaved(store.state));
  const saving = useSaving(store, opened, onSaved);
  const { base } = saving;
  const { stored } = base;
  const { data: latest } = useQuery(latestQuery(stored?.id));
  const name = latest?.name ?? stored?.name ?? "New test script";

  const environments = useQuery(environmentsQuery);
  const environment = useChosenEnvironment(environments.data);
  const { setup, error } = useSetup(environment);
  const isBlank = !stored && !unsaved;
  const check = useCheck(store, isBlank ? undefined : setup, stored?.fileName ?? name, base.format);
  const problems = useMemo(() => check && [...base.warnings, ...check.problems], [base.warnings, check]);

  const isEarlier = stored !== undefined && stored.version < base.latestVersion;
  const isWorthSaving = unsaved || !stored || isEarlier || latest === null || base.encoding !== undefined;
  function save() {
    // The button is disabled once there is nothing to save, and would take the keyboard with it.
    store.view?.focus();
    saving.save();
  }
  useCommandKey("s", () => {
    if (isWorthSaving && !store.readOnly && !isInDialog()) saving.save();
  });

  /** Undefined where rows go by lines that a save has since changed. */
  const linkedRow = (row: number) => (/json|yaml/.test(base.format) ? base.file && opened.lines?.[row] : row + 1);

  return (
    <StoreContext value={store}>
      <SetupContext value={setup}>
        <Page
          title={name}
          context={
            <span className="flex items-center gap-3 text-muted">
              {stored && `Version ${stored.version}`}
              {unsaved && <Badge tone="warn">Unsaved</Badge>}
              {store.readOnly && <Badge tone="idle">Read only</Badge>}
            </span>
          }
          actions={
            <>
              {environments.data && environment && (
                <EnvironmentSelect environments={environments.data} chosen={environment} />
              )}
              {!store.readOnly && (
                <Button
                  icon={Save}
                  aria-keyshortcuts="Control+S"
                  disabled={!isWorthSaving}
                  busy={saving.isSaving}
                  onClick={save}
                >
                  {isEarlier && !unsaved ? "Restore" : "Save"}
                </Button>
              )}
              {!store.readOnly && environment && <RunControls saving={saving} environment={environment} />}
              <FileMenu saving={saving} linkedRow={linkedRow} onReopen={onReopen} />
            </>
          }
        >
          <VersionNotice opened={opened} base={base} latest={latest} />
          <Workbench problems={problems ?? NO_PROBLEMS} />
          <Problems
            problems={problems}
            failure={check?.failure ?? error ?? (environment ? null : environments.error)}
            environment={environment?.name}
            isBlank={isBlank}
          />
        </Page>
        <SaveDialogs saving={saving} />
        {unsaved && <UnsavedGuard what={stored ? name : "this new test script"} identity={ADDRESS} />}
      </SetupContext>
    </StoreContext>
  );
}
