import { Button as BaseButton } from "@base-ui/react/button";
import clsx from "clsx";
import { LoaderCircle, type LucideIcon } from "lucide-react";
import type { ComponentProps } from "react";
import { Link } from "./link.tsx";

const VARIANTS = {
  primary: "border-transparent bg-accent text-on-fill hover:bg-accent/90",
  danger: "border-transparent bg-bad text-on-fill hover:bg-bad/90",
  plain: "border-edge bg-raised hover:bg-hover",
  quiet: "border-transparent text-muted hover:bg-hover hover:text-ink data-popup-open:bg-hover",
};
const SIZES = { small: "h-6.5 gap-1 px-2 text-xs", medium: "h-8 gap-1.5 px-3", square: "size-6.5" };

export interface ButtonLook {
  variant?: keyof typeof VARIANTS;
  size?: keyof typeof SIZES;
  icon?: LucideIcon;
  className?: string;
}

const classesOf = ({ variant = "plain", size = "medium", className }: ButtonLook) =>
  clsx(
    "inline-flex shrink-0 items-center justify-center whitespace-nowrap rounded-md border font-medium motion-safe:transition-colors",
    "data-disabled:cursor-default data-disabled:opacity-60",
    VARIANTS[variant],
    SIZES[size],
    className,
  );

export type ButtonProps = ButtonLook & Omit<ComponentProps<"button">, "className"> & { busy?: boolean };

/** A `busy` button ignores clicks but keeps the keyboard's focus. */
export function Button({ variant, size, icon: Icon, className, busy, disabled, children, ...rest }: ButtonProps) {
  return (
    <BaseButton
      className={classesOf({ variant, size, className })}
      disabled={disabled || busy}
      focusableWhenDisabled={busy}
      {...rest}
    >
      {busy ? <LoaderCircle className="size-3.5 animate-spin" /> : Icon && <Icon className="size-3.5" />}
      {children}
    </BaseButton>
  );
}

export function IconButton({ label, ...rest }: ButtonProps & { icon: LucideIcon; label: string }) {
  return <Button variant="quiet" size="square" aria-label={label} title={label} {...rest} />;
}

type ButtonLinkProps = ButtonLook & ComponentProps<typeof Link>;

export function ButtonLink({ variant, size, icon: Icon, className, children, ...rest }: ButtonLinkProps) {
  return (
    <Link className={classesOf({ variant, size, className })} {...rest}>
      {Icon && <Icon className="size-3.5" />}
      {children}
    </Link>
  );
}
