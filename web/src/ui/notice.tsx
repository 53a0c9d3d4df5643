import clsx from "clsx";
import type { ReactNode } from "react";
import { problemsOf } from "@/api/errors.ts";
import { ProblemList } from "./problem-list.tsx";
import { TONES, type Tone } from "./tones.ts";

export function Notice({ tone, children }: { tone: Tone; children: ReactNode }) {
  const { icon: Icon, text, soft } = TONES[tone];
  return (
    <div role={tone === "bad" ? "alert" : "status"} className={clsx("flex gap-2 rounded-md px-3 py-2", soft)}>
      <Icon className={clsx("mt-0.5 size-4 shrink-0", text)} />
      <div className="wrap-anywhere min-w-0">{children}</div>
    </div>
  );
}

export function ErrorNotice({ error }: { error: Error }) {
  const problems = problemsOf(error);
  const isListed = problems.some(({ message }) => error.message.includes(message));
  return (
    <div role={isListed ? "alert" : undefined} className="flex flex-col gap-2">
      {!isListed && <Notice tone="bad">{error.message}</Notice>}
      {problems.length > 0 && <ProblemList problems={problems} />}
    </div>
  );
}
