"use client";

import { formatCount, plural } from "@tarpon/shared/report";
import { CircleDot, Columns3, Download, HeartOff, Radio, SearchX, X } from "lucide-react";
import { useState } from "react";
import { useMay } from "@/shell/role.ts";
import { Button } from "@/ui/button.tsx";
import { Select } from "@/ui/fields.tsx";
import { Page } from "@/ui/page.tsx";
import { EmptyState } from "@/ui/states.tsx";
import { ExportDialog } from "./export-dialog.tsx";
import { FeedNotices } from "./feed/feed-notices.tsx";
import { FeedStatus } from "./feed/feed-status.tsx";
import { NoMessages } from "./feed/no-messages.tsx";
import { useFeed } from "./feed/use-feed.ts";
import { ColumnsDialog } from "./list/columns-dialog.tsx";
import { useTicks } from "./list/ticks.tsx";
import { QueryBar } from "./query/query-bar.tsx";
import { hidesHeartbeats, narrowed, togglingHeartbeats } from "./query/rules.ts";
import { RecordDialog } from "./record/record-dialog.tsx";
import { Results } from "./results.tsx";
import { ScopeChoice } from "./scope-choice.tsx";
import { LIMITS, useSearch } from "./use-search.ts";
import { useVocabulary } from "./use-vocabulary.ts";

const ORDERS = [
  { value: "", label: "Newest first" },
  { value: "oldest", label: "Oldest first" },
];
const LIMIT_OPTIONS = LIMITS.map((value) => ({ value, label: `${formatCount(Number(value))} at a time` }));

export default function MessagesPage() {
  const { search, obstacle, isLive, round, change, searchFor } = useSearch();
  const { feed, state } = useFeed(search, { isLive, round, enabled: !obstacle });
  const vocabulary = useVocabulary(state.messages, search.query !== "");
  const [dialog, setDialog] = useState<"columns" | "export" | "record">();
  const [ticks, mayRecord] = [useTicks(), useMay("tester")];
  const closeDialog = () => setDialog(undefined);

  return (
    <Page
      title="Messages"
      context={<ScopeChoice environment={search.environmentId} run={search.runId} onChange={change} />}
      actions={
        <>
          <Button
            icon={Radio}
            aria-pressed={isLive}
            title="Add messages as they are stored"
            className="aria-pressed:border-good aria-pressed:bg-good-soft aria-pressed:text-good"
            onClick={() => change({ live: isLive ? undefined : 1, order: undefined })}
          >
            Live
          </Button>
          <Button
            icon={HeartOff}
            aria-pressed={hidesHeartbeats(search.query)}
            disabled={Boolean(obstacle)}
            className="aria-pressed:bg-accent-soft"
            onClick={() => searchFor(togglingHeartbeats(search.query))}
          >
            Hide heartbeats
          </Button>
          <Button icon={Columns3} onClick={() => setDialog("columns")}>
            Columns
          </Button>
          <Button icon={Download} disabled={Boolean(obstacle)} onClick={() => setDialog("export")}>
            Export
          </Button>
          {mayRecord && (
            <Button
              icon={CircleDot}
              variant={ticks.keys.size > 0 ? "primary" : "plain"}
              onClick={() => setDialog("record")}
            >
              Record a test
            </Button>
          )}
        </>
      }
    >
      <QueryBar query={search.query} vocabulary={vocabulary} onSearch={searchFor} />
      {obstacle ? (
        <EmptyState icon={SearchX} title={obstacle.title}>
          {obstacle.advice}
        </EmptyState>
      ) : (
        <>
          <FeedNotices feed={feed} state={state} />
          <Results
            messages={state.messages}
            empty={<NoMessages state={state} search={search} retry={() => searchFor(search.query)} />}
            vocabulary={vocabulary}
            ticks={mayRecord ? ticks : undefined}
            onFilter={(subject, text) => searchFor(narrowed(search.query, subject, text))}
          />
          <div className="flex h-10 shrink-0 items-center gap-2 border-t bg-panel px-5 [&_select]:h-7 [&_select+svg]:top-1.75">
            <FeedStatus feed={feed} state={state} search={search} />
            {ticks.keys.size > 0 && (
              <Button size="small" variant="quiet" icon={X} onClick={ticks.clear}>
                Clear {plural(ticks.keys.size, "tick")}
              </Button>
            )}
            <Select
              aria-label="Order"
              options={ORDERS}
              value={search.order === "oldest" ? "oldest" : ""}
              onChange={({ target }) => change({ order: target.value, live: undefined })}
            />
            <Select
              aria-label="Limit"
              options={LIMIT_OPTIONS}
              value={search.limit}
              onChange={({ target }) => change({ limit: target.value })}
            />
          </div>
        </>
      )}
      {dialog === "columns" && <ColumnsDialog vocabulary={vocabulary} onClose={closeDialog} />}
      {dialog === "export" && <ExportDialog search={search} onClose={closeDialog} />}
      {dialog === "record" && (
        <RecordDialog
          selection={search}
          ticked={ticks.keys}
          hasMatches={state.messages.length > 0}
          onClose={closeDialog}
        />
      )}
    </Page>
  );
}
