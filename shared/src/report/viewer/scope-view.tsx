import { useMemo } from "react";
import { RecordList } from "../record-list.ts";
import type { ReportCase } from "../stored-report.ts";
import { caseName, formatCount, formatDuration, printable } from "../wording.ts";
import { ActionsTab } from "./actions-tab.tsx";
import { useViewer } from "./context.ts";
import { CellLink, Facts, Link } from "./controls.tsx";
import { EventsTab } from "./events-tab.tsx";
import { formatInstant } from "./format.ts";
import { Badge } from "./icons.tsx";
import { MessagesTab, SequenceTab } from "./messages-tab.tsx";
import { Overview } from "./overview.tsx";
import { toTab } from "./route.ts";
import { Prose } from "./values.tsx";

function CaseHeading({ testCase }: { testCase: ReportCase }) {
  const finished = testCase.status === "UNFINISHED" ? undefined : testCase;
  return (
    <div className="case-heading">
      <div className="headline">
        <h2>{printable(caseName(testCase))}</h2>
        <Badge status={testCase.status} />
        <Facts
          facts={[
            [
              "Row",
              <CellLink key="row" cell={{ row: testCase.row }}>
                {testCase.row}
              </CellLink>,
            ],
            ["Started", formatInstant(testCase.startedAt)],
            ["Finished", finished?.finishedAt.slice(11, 19)],
            ["Took", finished && formatDuration(finished.seconds)],
            ["Hash", String(testCase.hash)],
            ["Reference", testCase.reference],
            ["Tags", testCase.tags.join(", ")],
          ]}
        />
      </div>
      {testCase.description && <Prose text={testCase.description} />}
    </div>
  );
}

/** One case, or without one the whole run. */
export function ScopeView({ testCase }: { testCase?: ReportCase }) {
  const { report, route } = useViewer();
  const { actions, messages, events } = useMemo(() => {
    const parts = testCase ? report.partsOf(testCase.order) : report.parts;
    return {
      actions: new RecordList(report, parts, "actions"),
      messages: new RecordList(report, parts, "messages"),
      events: new RecordList(report, parts, "serviceEvents"),
    };
  }, [report, testCase]);
  const tabs = [
    testCase
      ? { title: "Actions", count: actions.length, view: <ActionsTab list={actions} testCase={testCase} /> }
      : { title: "Overview", view: <Overview /> },
    { id: "messages", title: "Messages", count: messages.length, view: <MessagesTab list={messages} /> },
    { id: "sequence", title: "Sequence", view: <SequenceTab list={messages} /> },
    { id: "events", title: "Service events", count: events.length, view: <EventsTab list={events} /> },
  ];
  const open = tabs.find(({ id }) => id === route.tab) ?? tabs[0];
  // The two views of the messages share their selection and filters.
  const showsMessages = (id?: string) => id === "messages" || id === "sequence";

  return (
    <div className="scope">
      {testCase && <CaseHeading testCase={testCase} />}
      <nav className="tabs" aria-label="Views">
        {tabs.map((tab) => (
          <Link
            key={tab.title}
            to={showsMessages(tab.id) && showsMessages(open?.id) ? { tab: tab.id } : toTab(tab.id)}
            current={tab === open}
          >
            {tab.title} {tab.count !== undefined && <span className="count">{formatCount(tab.count)}</span>}
          </Link>
        ))}
      </nav>
      {open?.view}
    </div>
  );
}
