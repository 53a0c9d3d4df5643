import { Menu as BaseMenu } from "@base-ui/react/menu";
import clsx from "clsx";
import { Check, Ellipsis, type LucideIcon } from "lucide-react";
import type { ReactElement, ReactNode } from "react";
import { IconButton } from "./button.tsx";

const ITEM =
  "flex h-7.5 cursor-pointer select-none items-center gap-2 rounded px-2 outline-none data-highlighted:bg-hover";

export const MENU_POPUP =
  "max-h-(--available-height) min-w-44 max-w-80 overflow-y-auto rounded-lg border bg-raised p-1 shadow-float outline-none";

interface MenuProps {
  trigger: ReactElement;
  align?: "start" | "end";
  /** What takes the focus when the menu closes, if not its trigger. */
  finalFocus?(): HTMLElement | null;
  children: ReactNode;
}

export function Menu({ trigger, align = "end", finalFocus, children }: MenuProps) {
  return (
    <BaseMenu.Root modal={false}>
      <BaseMenu.Trigger render={trigger} />
      <BaseMenu.Portal>
        <BaseMenu.Positioner align={align} sideOffset={4}>
          <BaseMenu.Popup className={MENU_POPUP} finalFocus={finalFocus}>
            {children}
          </BaseMenu.Popup>
        </BaseMenu.Positioner>
      </BaseMenu.Portal>
    </BaseMenu.Root>
  );
}

/** The further actions on one thing, such as a table's row. */
export function MoreMenu({ of, children }: { of: string; children: ReactNode }) {
  return <Menu trigger={<IconButton icon={Ellipsis} label={`More actions for ${of}`} />}>{children}</Menu>;
}

interface ItemProps {
  icon: LucideIcon;
  children: ReactNode;
}

export function MenuItem({ icon: Icon, danger, onClick, children }: ItemProps & { danger?: boolean; onClick(): void }) {
  return (
    <BaseMenu.Item className={clsx(ITEM, danger && "text-bad")} onClick={onClick}>
      <Icon className={clsx("size-3.5", !danger && "text-muted")} />
      {children}
    </BaseMenu.Item>
  );
}

/** Stands where an item would be expected, and says why there is none. */
export function MenuAbsence({ icon: Icon, children }: ItemProps) {
  return (
    <BaseMenu.Item className={clsx(ITEM, "text-muted")} disabled>
      <Icon className="size-3.5" />
      {children}
    </BaseMenu.Item>
  );
}

/** For a file that the API serves. */
export function MenuDownload({ icon: Icon, href, children }: ItemProps & { href: string }) {
  return (
    <BaseMenu.LinkItem className={ITEM} href={href} download closeOnClick>
      <Icon className="size-3.5 text-muted" />
      {children}
    </BaseMenu.LinkItem>
  );
}

export const MenuSeparator = () => <BaseMenu.Separator className="-mx-1 my-1 border-t" />;

interface ChoiceProps<Value> {
  label: string;
  value: Value;
  choices: readonly { value: Value; label: string; icon: LucideIcon }[];
  onChange(value: Value): void;
}

export function MenuChoice<Value extends string>({ label, value, choices, onChange }: ChoiceProps<Value>) {
  return (
    <BaseMenu.RadioGroup aria-label={label} value={value} onValueChange={onChange}>
      {choices.map((choice) => (
        <BaseMenu.RadioItem key={choice.value} value={choice.value} className={ITEM}>
          <choice.icon className="size-3.5 shrink-0 text-muted" />
          <span className="truncate">{choice.label}</span>
          <BaseMenu.RadioItemIndicator className="ml-auto">
            <Check className="size-3.5 text-accent" />
          </BaseMenu.RadioItemIndicator>
        </BaseMenu.RadioItem>
      ))}
    </BaseMenu.RadioGroup>
  );
}
