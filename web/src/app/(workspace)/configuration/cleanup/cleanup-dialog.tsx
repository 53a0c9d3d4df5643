import { CLEANUP_TARGETS, type CleanupTarget } from "@tarpon/shared/contracts";
import clsx from "clsx";
import { type FormEvent, useState } from "react";
import { api } from "@/api/client.ts";
import { Button } from "@/ui/button.tsx";
import { ConfirmDialog, Dialog, DialogActions } from "@/ui/dialog.tsx";
import { CONTROL, Select } from "@/ui/fields.tsx";
import { toast } from "@/ui/toasts.tsx";
import { KINDS } from "./kinds.ts";

const DAY_MILLIS = 86_400_000;
const CHOSEN = "chosen";
const AGES = [
  { value: "90", label: "Older than 90 days" },
  { value: "30", label: "Older than 30 days" },
  { value: "7", label: "Older than a week" },
  { value: "1", label: "Older than a day" },
  { value: CHOSEN, label: "Older than…" },
  { value: "0", label: "Everything, up to now" },
];
const MOMENT = new Intl.DateTimeFormat("en-GB", { dateStyle: "medium", timeStyle: "long" });

export function CleanupDialog({ onClose }: { onClose(): void }) {
  const [targets, setTargets] = useState<CleanupTarget[]>([]);
  const [age, setAge] = useState("30");
  const [moment, setMoment] = useState("");
  /** Set while it asks. Null is now, by the server's clock. */
  const [cutoff, setCutoff] = useState<Date | null>();

  function ask(event: FormEvent) {
    event.preventDefault();
    const time = age === CHOSEN ? new Date(moment) : new Date(Date.now() - Number(age) * DAY_MILLIS);
    setCutoff(time.getTime() >= Date.now() || age === "0" ? null : time);
  }

  async function start() {
    await api.cleanups.$post({ json: { targets, olderThan: cutoff?.toISOString() } });
    toast.done("The cleanup has started.");
    onClose();
  }

  if (cutoff !== undefined) {
    return (
      <ConfirmDialog title="Remove for good?" action="Remove" onConfirm={start} onClose={() => setCutoff(undefined)}>
        This cannot be undone. It removes, in every environment:
        {targets.map((target) => (
          <span key={target} className="mt-1 ml-4 list-item text-ink">
            {KINDS[target].removes(cutoff ? `before ${MOMENT.format(cutoff)}` : "any time until now")}
          </span>
        ))}
      </ConfirmDialog>
    );
  }
  const toggle = (target: CleanupTarget) =>
    setTargets(CLEANUP_TARGETS.filter((each) => targets.includes(each) !== (each === target)));
  return (
    <Dialog title="Clean up" description="Choose what to remove. The next step spells it out." onClose={onClose}>
      <form onSubmit={ask} className="flex flex-col gap-3">
        {CLEANUP_TARGETS.map((target) => (
          <label key={target} className="flex items-start gap-2">
            <input
              type="checkbox"
              className="mt-0.75 size-3.5 shrink-0"
              checked={targets.includes(target)}
              onChange={() => toggle(target)}
            />
            <span>
              {KINDS[target].label}
              <span className="block text-muted text-xs">{KINDS[target].keeps}</span>
            </span>
          </label>
        ))}
        <div className="flex gap-2">
          <Select
            aria-label="Age"
            className="flex-1"
            options={AGES}
            value={age}
            onChange={({ target }) => setAge(target.value)}
          />
          {age === CHOSEN && (
            <input
              type="datetime-local"
              aria-label="Older than, in your time zone"
              required
              min="2000-01-01T00:00"
              max="2999-01-01T00:00"
              className={clsx(CONTROL, "h-8 px-2.5")}
              value={moment}
              onChange={({ target }) => setMoment(target.value)}
            />
          )}
        </div>
        <DialogActions>
          <Button type="submit" variant="primary" disabled={targets.length === 0}>
            Continue
          </Button>
        </DialogActions>
      </form>
    </Dialog>
  );
}
