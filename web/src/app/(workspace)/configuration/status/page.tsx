"use client";

import { useQuery } from "@tanstack/react-query";
import { type Health, STORES, type Status, type StoreName } from "@tarpon/shared/contracts";
import { RotateCw } from "lucide-react";
import { Badge } from "@/ui/badge.tsx";
import { Button } from "@/ui/button.tsx";
import { Notice } from "@/ui/notice.tsx";
import { Page } from "@/ui/page.tsx";
import { Loaded } from "@/ui/states.tsx";
import { type Column, Table } from "@/ui/table.tsx";
import { Facts, FRAMED, Section, Sections } from "../parts.tsx";
import { statusQuery, usageQuery } from "../queries.ts";
import { Quotas } from "./quotas.tsx";

const PURPOSES: Record<StoreName, string> = {
  database: "Database",
  files: "Files and reports",
  messages: "Messages",
  queue: "Queue for runners",
  mail: "Mail",
};

const STORE_COLUMNS: Column<Health & { name: StoreName }>[] = [
  { header: "Store", width: "w-1/4", cell: ({ name }) => <span className="font-medium">{PURPOSES[name]}</span> },
  { header: "Kind", width: "w-32", cell: ({ kind }) => <span className="block first-letter:uppercase">{kind}</span> },
  {
    header: "Health",
    cell: ({ healthy, problem }) => (
      <span title={problem ?? undefined}>
        <Badge tone={healthy ? "good" : "bad"}>{healthy ? "Healthy" : "Failing"}</Badge>
        <span className="ml-2 text-muted">{problem}</span>
      </span>
    ),
  },
  { header: "Answered in", width: "w-28", align: "right", cell: ({ millis }) => `${millis} ms` },
];

function Versions({ status: { versions, schema } }: { status: Status }) {
  const { applied, expected } = schema;
  const unknown = (why: string) => <span className="text-muted">{why}</span>;
  const mismatch = applied !== null && applied !== expected && (
    <Badge tone="bad">This version expects {expected}</Badge>
  );
  return (
    <Facts
      facts={[
        ["Tarpon", versions.tarpon],
        ["API", versions.api],
        ["Node.js", versions.node],
        ["PostgreSQL", versions.postgres ?? unknown("Unknown")],
        [
          "Database schema",
          <>
            {applied ?? unknown("Unknown")} {mismatch}
          </>,
        ],
        ...versions.runners.map(
          ({ name, version }) => [`Runner ${name}`, version ?? unknown("Not started yet")] as const,
        ),
      ]}
    />
  );
}

export default function StatusPage() {
  const status = useQuery(statusQuery);
  const usage = useQuery(usageQuery);
  const healthy = status.error ? undefined : status.data?.healthy;
  return (
    <Page
      title="Status"
      context={
        healthy !== undefined && (
          <Badge tone={healthy ? "good" : "bad"}>{healthy ? "All is well" : "Needs attention"}</Badge>
        )
      }
      actions={
        <Button
          icon={RotateCw}
          busy={status.isFetching}
          onClick={() => Promise.all([status.refetch(), usage.refetch()])}
        >
          Check again
        </Button>
      }
    >
      <Loaded query={status} what="the status">
        {(known) => (
          <Sections>
            {status.error && (
              <Notice tone="bad">The last check failed, so this is an earlier one. {status.error.message}</Notice>
            )}
            <Section title="Stores">
              <div className={FRAMED}>
                <Table
                  label="Stores"
                  columns={STORE_COLUMNS}
                  rows={STORES.map((name) => ({ name, ...known.stores[name] }))}
                  keyOf={({ name }) => name}
                />
              </div>
            </Section>
            <div className="grid items-start gap-6 lg:grid-cols-2">
              <Section title="Versions">
                <Versions status={known} />
              </Section>
              <Section title="Usage against quotas">
                <Loaded query={usage} what="the usage">
                  {(used) => <Quotas usage={used} />}
                </Loaded>
              </Section>
            </div>
          </Sections>
        )}
      </Loaded>
    </Page>
  );
}
