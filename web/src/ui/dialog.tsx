import { AlertDialog } from "@base-ui/react/alert-dialog";
import { Dialog as BaseDialog } from "@base-ui/react/dialog";
import { useMutation } from "@tanstack/react-query";
import clsx from "clsx";
import type { ReactNode } from "react";
import { Button } from "./button.tsx";
import { ErrorNotice } from "./notice.tsx";

interface DialogProps {
  title: string;
  description?: ReactNode;
  wide?: boolean;
  onClose(): void;
  children?: ReactNode;
}

function Window({ title, description, wide, children }: Omit<DialogProps, "onClose">) {
  return (
    <BaseDialog.Portal>
      <BaseDialog.Backdrop className="fixed inset-0 bg-scrim" />
      <BaseDialog.Viewport className="fixed inset-0 flex items-start justify-center overflow-y-auto px-4 py-[10dvh]">
        <BaseDialog.Popup
          className={clsx(
            "flex w-full flex-col gap-4 rounded-lg border bg-raised p-5 shadow-float outline-none",
            wide ? "max-w-2xl" : "max-w-md",
          )}
        >
          <div className="wrap-anywhere flex flex-col gap-1">
            <BaseDialog.Title className="font-semibold text-base">{title}</BaseDialog.Title>
            {description && <BaseDialog.Description className="text-muted">{description}</BaseDialog.Description>}
          </div>
          {children}
        </BaseDialog.Popup>
      </BaseDialog.Viewport>
    </BaseDialog.Portal>
  );
}

/** Open for as long as it is rendered. A stray click outside does not close it, so nothing typed is lost. */
export function Dialog({ onClose, ...content }: DialogProps) {
  return (
    <BaseDialog.Root open onOpenChange={onClose} disablePointerDismissal>
      <Window {...content} />
    </BaseDialog.Root>
  );
}

export function DialogActions({ closeLabel = "Cancel", children }: { closeLabel?: string; children?: ReactNode }) {
  return (
    <div className="flex justify-end gap-2 pt-1">
      <BaseDialog.Close render={<Button />}>{closeLabel}</BaseDialog.Close>
      {children}
    </div>
  );
}

interface ConfirmProps {
  title: string;
  /** What will be lost. */
  children: ReactNode;
  action: string;
  onConfirm(): Promise<unknown>;
  onClose(): void;
}

/** Asks before something that cannot be undone, and stays open if it fails. */
export function ConfirmDialog({ title, children, action, onConfirm, onClose }: ConfirmProps) {
  const deed = useMutation({ mutationFn: onConfirm, onSuccess: onClose, meta: { showsError: true } });
  return (
    <AlertDialog.Root open onOpenChange={onClose}>
      <Window title={title} description={children}>
        {deed.error && <ErrorNotice error={deed.error} />}
        <DialogActions>
          <Button variant="danger" busy={deed.isPending} onClick={() => deed.mutate()}>
            {action}
          </Button>
        </DialogActions>
      </Window>
    </AlertDialog.Root>
  );
}
