import { Button, ButtonLink } from "@/ui/button.tsx";
import { ErrorNotice } from "@/ui/notice.tsx";

interface Props {
  action: string;
  /** Why it cannot be saved as it is. */
  complaint?: string;
  isChanged: boolean;
  saving: { isPending: boolean; error: Error | null };
  /** For something new: where Cancel leads. */
  cancelHref?: string;
  onRevert(): void;
}

/** The foot of a form that fills its pane. */
export function SaveBar({ action, complaint, isChanged, saving, cancelHref, onRevert }: Props) {
  return (
    <div className="flex shrink-0 flex-col gap-2 border-t bg-panel px-5 py-2">
      {saving.error && (
        <div className="max-h-40 overflow-y-auto">
          <ErrorNotice error={saving.error} />
        </div>
      )}
      <div className="flex items-center gap-2">
        <Button
          type="submit"
          variant="primary"
          busy={saving.isPending}
          disabled={!isChanged && !cancelHref}
          aria-keyshortcuts="Control+S Meta+S"
        >
          {action}
        </Button>
        {cancelHref ? (
          <ButtonLink href={cancelHref}>Cancel</ButtonLink>
        ) : (
          isChanged && <Button onClick={onRevert}>Revert</Button>
        )}
        <p role="status" className={complaint ? "ml-2 text-bad" : "ml-2 text-muted"}>
          {complaint ?? (isChanged && !cancelHref && "Unsaved changes")}
        </p>
      </div>
    </div>
  );
}
