import { Popover as BasePopover } from "@base-ui/react/popover";
import type { ReactElement, ReactNode } from "react";

interface Props {
  label: string;
  trigger: ReactElement;
  children: ReactNode;
}

/** Controls that open under a button. */
export function Popover({ label, trigger, children }: Props) {
  return (
    <BasePopover.Root>
      <BasePopover.Trigger render={trigger} />
      <BasePopover.Portal>
        <BasePopover.Positioner align="start" sideOffset={4}>
          <BasePopover.Popup
            aria-label={label}
            className="flex max-h-[min(28rem,var(--available-height))] max-w-[90vw] flex-col gap-2 rounded-lg border bg-raised p-2 shadow-float outline-none"
          >
            {children}
          </BasePopover.Popup>
        </BasePopover.Positioner>
      </BasePopover.Portal>
    </BasePopover.Root>
  );
}

/** A button that closes its popover. */
export const PopoverClose = BasePopover.Close;
