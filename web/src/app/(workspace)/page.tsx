"use client";

import type { ReactNode } from "react";
import { paths } from "@/shell/paths.ts";
import { Copyable } from "@/ui/copyable.tsx";
import { Link } from "@/ui/link.tsx";
import { Title } from "@/ui/page.tsx";
import { DemoCard } from "./demo-card.tsx";

function Step({ number, title, href, children }: { number: number; title: string; href: string; children: ReactNode }) {
  return (
    <li className="relative rounded-lg border p-4 hover:border-edge hover:bg-panel">
      <Link href={href} className="flex items-center gap-2 font-medium after:absolute after:inset-0">
        <span className="grid size-5 place-items-center rounded-full bg-accent-soft text-accent text-xs">{number}</span>
        {title}
      </Link>
      <p className="mt-1.5 text-muted">{children}</p>
    </li>
  );
}

export default function WelcomePage() {
  return (
    <div className="overflow-y-auto">
      <Title>Start</Title>
      <div className="mx-auto flex max-w-4xl flex-col gap-8 px-5 py-9">
        <div>
          <h1 className="font-semibold text-xl tracking-tight">Welcome to Tarpon</h1>
          <p className="mt-1 text-base text-muted">
            List the messages to send and to expect in a spreadsheet. Tarpon runs it and reports what differed.
          </p>
        </div>
        <DemoCard />
        <section>
          <h2 className="mb-3 font-semibold text-base">Test your own system</h2>
          <ol className="grid gap-3 md:grid-cols-3">
            <Step number={1} title="Add services" href={paths.environments()}>
              A service is one connection to your system. Fill in a form, or bring Sailfish's XML or zip.
            </Step>
            <Step number={2} title="Add dictionaries" href={paths.dictionaries()}>
              Sailfish or QuickFIX XML. Skip this for standard FIX: 4.0 to 5.0 SP2 are built in.
            </Step>
            <Step number={3} title="Write and run a matrix" href={paths.scripts()}>
              Type it in the grid, or drop your Sailfish matrices unchanged. Each is checked before anything is sent.
            </Step>
          </ol>
        </section>
        <section>
          <h2 className="font-semibold text-base">Run from a terminal or a pipeline</h2>
          <p className="mt-1 mb-3 text-muted">
            Put an{" "}
            <Link className="link" href={paths.configuration("api-keys")}>
              API key
            </Link>{" "}
            in <code className="text-xs">TARPON_API_KEY</code>, and the run appears here too.
          </p>
          <Copyable what="command" text={`tarpon run orders.csv --services services --server ${location.origin}`} />
        </section>
      </div>
    </div>
  );
}
