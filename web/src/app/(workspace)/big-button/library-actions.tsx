import { useQueryClient } from "@tanstack/react-query";
import type { StoredLibrary } from "@tarpon/shared/contracts";
import { plural } from "@tarpon/shared/report";
import { CalendarClock, History, Play, Trash2 } from "lucide-react";
import { useRouter } from "next/navigation";
import { useState } from "react";
import { api, bodyOf } from "@/api/client.ts";
import { forgetDeleted } from "@/api/queries.ts";
import { paths } from "@/shell/paths.ts";
import { useMay } from "@/shell/role.ts";
import { Button } from "@/ui/button.tsx";
import { ConfirmDialog } from "@/ui/dialog.tsx";
import { FormDialog } from "@/ui/form-dialog.tsx";
import { MenuItem, MenuSeparator, MoreMenu } from "@/ui/menu.tsx";
import { Notice } from "@/ui/notice.tsx";
import { ScheduleDialog } from "./schedules/schedule-dialog.tsx";
import { StartFields, type StartOptions, startFormSchema } from "./start-fields.tsx";

type Props = { library: StoredLibrary };

export const describeContents = ({ counts }: StoredLibrary) =>
  `${plural(counts.scripts, "script")} in ${plural(counts.lists, "list")}, ${plural(counts.executors, "executor")}`;

/** What its import's errors mean for a run. */
export function ImportErrorsNotice({ library: { counts, errors } }: Props) {
  if (errors === 0) return null;
  return (
    <Notice tone="warn">
      {counts.rejectedLists > 0
        ? `${plural(counts.rejectedLists, "list")} ${counts.rejectedLists === 1 ? "is" : "are"} rejected and will not run, so this library cannot pass.`
        : "An executor has errors and is left out."}
    </Notice>
  );
}

function StartDialog({ library, onClose }: Props & { onClose(): void }) {
  const router = useRouter();
  // If the answer is lost, pressing Start again must not send every order twice.
  const [idempotencyKey] = useState(() => crypto.getRandomValues(new Uint32Array(4)).join("-"));
  async function start(options: StartOptions) {
    const { id } = await bodyOf(
      api["big-buttons"].$post({ json: { libraryId: library.id, ...options, idempotencyKey } }),
    );
    router.push(paths.bigButton(id));
  }
  return (
    <FormDialog
      title={`Start ${library.name}`}
      description={`${describeContents(library)}.`}
      action="Start"
      schema={startFormSchema}
      onSubmit={start}
      onClose={onClose}
    >
      <ImportErrorsNotice library={library} />
      <StartFields />
    </FormDialog>
  );
}

export function StartButton({ library, compact }: Props & { compact?: boolean }) {
  const [isOpen, setOpen] = useState(false);
  if (!useMay("tester")) return null;
  return (
    <>
      <Button
        icon={Play}
        aria-label={`Start ${library.name}`}
        {...(compact ? { size: "small" } : { variant: "primary" })}
        onClick={() => setOpen(true)}
      >
        Start
      </Button>
      {isOpen && <StartDialog library={library} onClose={() => setOpen(false)} />}
    </>
  );
}

export function LibraryMenu({ library, onDeleted }: Props & { onDeleted?(): void }) {
  const { id, name, expiresAt } = library;
  const [router, client, mayEdit] = [useRouter(), useQueryClient(), useMay("tester")];
  const [isDeleting, setDeleting] = useState(false);
  const [isScheduling, setScheduling] = useState(false);
  async function remove() {
    await api.libraries[":id"].$delete({ param: { id } });
    onDeleted?.();
    forgetDeleted(client, "libraries", id);
  }
  return (
    <>
      <MoreMenu of={name}>
        <MenuItem icon={History} onClick={() => router.push(paths.bigButtons(id))}>
          History
        </MenuItem>
        {mayEdit && !expiresAt && (
          <MenuItem icon={CalendarClock} onClick={() => setScheduling(true)}>
            Add a schedule
          </MenuItem>
        )}
        {mayEdit && (
          <>
            <MenuSeparator />
            <MenuItem icon={Trash2} danger onClick={() => setDeleting(true)}>
              Delete
            </MenuItem>
          </>
        )}
      </MoreMenu>
      {isScheduling && (
        <ScheduleDialog
          libraries={[library]}
          onSaved={() => router.push(paths.schedules())}
          onClose={() => setScheduling(false)}
        />
      )}
      {isDeleting && (
        <ConfirmDialog title={`Delete ${name}?`} action="Delete" onConfirm={remove} onClose={() => setDeleting(false)}>
          Its schedules will start nothing. Its history and reports stay, and a Big Button that is under way goes on.
        </ConfirmDialog>
      )}
    </>
  );
}
