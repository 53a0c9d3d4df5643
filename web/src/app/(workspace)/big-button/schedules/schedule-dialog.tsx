import { newScheduleSchema, type Schedule, type StoredLibrary } from "@tarpon/shared/contracts";
import { z } from "zod";
import { api } from "@/api/client.ts";
import { SelectField, TextField } from "@/ui/fields.tsx";
import { FormDialog } from "@/ui/form-dialog.tsx";
import { StartFields, startFormSchema } from "../start-fields.tsx";
import { scheduleApi } from "./queries.ts";
import { TimingFields } from "./timing-fields.tsx";

const { name, libraryId, cron, timeZone } = newScheduleSchema.shape;
const formSchema = z.object({ name, libraryId, cron, timeZone }).and(startFormSchema);

interface Props {
  /** Absent for a new one. */
  schedule?: Schedule;
  libraries: readonly StoredLibrary[];
  onSaved?(): void;
  onClose(): void;
}

export function ScheduleDialog({ schedule, libraries, onSaved, onClose }: Props) {
  const [nightly, here] = ["0 2 * * 1-5", Intl.DateTimeFormat().resolvedOptions().timeZone];
  const options = libraries.map((library) => ({
    value: library.id,
    label: library.errors > 0 ? `${library.name} (has errors)` : library.name,
  }));
  const hasLostLibrary = schedule?.library.id === null;
  return (
    <FormDialog
      title={schedule ? `Edit ${schedule.name}` : "New schedule"}
      action={schedule ? "Save" : "Add schedule"}
      schema={formSchema}
      onSubmit={async (json) => {
        await (schedule ? scheduleApi.$patch({ param: { id: schedule.id }, json }) : api.schedules.$post({ json }));
        onSaved?.();
      }}
      onClose={onClose}
    >
      <div className="grid grid-cols-2 gap-3">
        <TextField name="name" label="Name" placeholder="Nightly" defaultValue={schedule?.name} autoComplete="off" />
        <SelectField
          name="libraryId"
          label="Library"
          options={hasLostLibrary ? [{ value: "", label: "Choose one" }, ...options] : options}
          defaultValue={schedule ? (schedule.library.id ?? "") : options[0]?.value}
        />
      </div>
      <TimingFields initial={{ cron: schedule?.cron ?? nightly, timeZone: schedule?.timeZone ?? here }} />
      <StartFields tags={schedule?.tags} cleanup={schedule?.cleanup} />
    </FormDialog>
  );
}
