import type { ReactNode } from "react";
import { Logo } from "@/shell/logo.tsx";
import { Title } from "@/ui/page.tsx";

interface Props {
  title: string;
  /** The way to the other account page. */
  alternative: ReactNode;
  children: ReactNode;
}

export function AccountCard({ title, alternative, children }: Props) {
  return (
    <main className="flex min-h-dvh flex-col items-center gap-6 bg-panel px-4 pt-[14dvh] pb-8">
      <Title>{title}</Title>
      <div className="flex flex-col items-center gap-1.5">
        <Logo />
        <p className="text-muted">Tests the message flows of trading systems</p>
      </div>
      <div className="w-full max-w-sm rounded-lg border bg-raised p-6">
        <h1 className="mb-4 font-semibold text-lg">{title}</h1>
        {children}
      </div>
      <p className="text-muted">{alternative}</p>
    </main>
  );
}
