import { plural } from "@tarpon/shared/report";
import { type ReactNode, useRef } from "react";
import { flushSync } from "react-dom";
import { useMay } from "@/shell/role.ts";
import { useCommandKey } from "@/shell/shortcuts.ts";
import { UnsavedGuard } from "@/shell/unsaved-guard.tsx";
import { Button, ButtonLink } from "@/ui/button.tsx";
import { ErrorNotice, Notice } from "@/ui/notice.tsx";
import { FORM_IDENTITY } from "./addresses.ts";

interface Props {
  /** Its name, or such as "the new service". */
  what: string;
  /** For something that is not stored yet. */
  creating?: { action: string; cancelHref: string };
  isChanged: boolean;
  /** What is stored is no longer what the edit began from. */
  isOvertaken: boolean;
  faults: number;
  /** Saving was tried in vain, so the fields show their faults. */
  insists: boolean;
  saving: { isPending: boolean; error: Error | null };
  onInsist(): void;
  onSave(): void;
  onRevert(): void;
  children: ReactNode;
}

/** A form that fills its pane: fields that scroll, over a bar that saves them. */
export function PaneForm({ what, creating, isChanged, faults, saving, children, ...props }: Props) {
  const form = useRef<HTMLFormElement>(null);
  const readOnly = !useMay("tester");
  const isIdle = !creating && !isChanged;
  const complaint = props.insists && faults > 0 && `Mend ${plural(faults, "field")} first.`;

  function save() {
    if (readOnly || isIdle || saving.isPending) return;
    if (faults === 0) return props.onSave();
    flushSync(props.onInsist);
    form.current?.querySelector<HTMLElement>("[aria-invalid=true]")?.focus();
  }
  useCommandKey("s", save);

  return (
    <>
      <form
        ref={form}
        noValidate
        aria-label={`Form for ${what}`}
        className="flex min-h-0 flex-1 flex-col"
        onSubmit={(event) => {
          event.preventDefault();
          save();
        }}
      >
        <div
          tabIndex={readOnly ? 0 : undefined}
          className="relative flex-1 scroll-py-16 overflow-y-auto -outline-offset-2"
        >
          {children}
        </div>
        {!readOnly && (
          <div className="flex max-h-[50%] shrink-0 flex-col gap-2 overflow-y-auto border-t bg-panel px-5 py-2">
            {props.isOvertaken && !saving.isPending && (
              <Notice tone="warn">
                Someone else has changed {what}. Saving replaces their change; Revert shows it.
              </Notice>
            )}
            {saving.error && <ErrorNotice error={saving.error} />}
            <div className="flex items-center gap-2">
              {/* Never disabled, since it would drop the keyboard's focus once it has saved. */}
              <Button
                type="submit"
                variant={isIdle ? "plain" : "primary"}
                busy={saving.isPending}
                aria-keyshortcuts="Control+S Meta+S"
              >
                {creating?.action ?? "Save"}
              </Button>
              {creating && <ButtonLink href={creating.cancelHref}>Cancel</ButtonLink>}
              {!creating && isChanged && <Button onClick={props.onRevert}>Revert</Button>}
              <p role="status" className={complaint ? "ml-2 text-bad" : "ml-2 text-muted"}>
                {complaint || (!creating && (isChanged ? "Unsaved changes" : "No changes"))}
              </p>
            </div>
          </div>
        )}
      </form>
      {isChanged && <UnsavedGuard what={what} identity={FORM_IDENTITY} />}
    </>
  );
}
