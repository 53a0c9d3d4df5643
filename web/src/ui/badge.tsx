import clsx from "clsx";
import { LoaderCircle } from "lucide-react";
import type { ReactNode } from "react";
import { TONES, type Tone } from "./tones.ts";

export function Badge({ tone, busy, children }: { tone: Tone; busy?: boolean; children: ReactNode }) {
  const { icon, text, soft } = TONES[tone];
  const Icon = busy ? LoaderCircle : icon;
  return (
    <span
      data-tone={tone}
      className={clsx(
        "inline-flex h-5.5 items-center gap-1 whitespace-nowrap rounded-full pr-2 pl-1.5 align-middle font-medium text-xs",
        text,
        soft,
      )}
    >
      <Icon className={clsx("size-3.5", busy && "motion-safe:animate-spin")} />
      {children}
    </span>
  );
}
