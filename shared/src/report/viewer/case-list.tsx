import { causeOf } from "../../analysis/groups.ts";
import type { ReportCase } from "../stored-report.ts";
import { caseName, formatCount, formatDuration, plural } from "../wording.ts";
import { useViewer } from "./context.ts";
import { Empty, Link, SearchBox, Switch } from "./controls.tsx";
import { oneLine } from "./format.ts";
import { Icon, StatusIcon } from "./icons.tsx";
import { navigate, type Route, toCase } from "./route.ts";
import { matcherOf, textOfCase } from "./search.ts";
import { VirtualList } from "./virtual-list.tsx";

const WORST_FIRST = ["UNFINISHED", "FAILED", "CONDITIONALLY_PASSED", "PASSED"];

const hasProblem = (testCase: ReportCase, signature: string) =>
  testCase.status === "FAILED" && causeOf(testCase.failure).signature === signature;

export function listedCases(cases: ReportCase[], { find, status = "", sort, problem }: Route): ReportCase[] {
  const matches = matcherOf(find);
  const wanted = WORST_FIRST.find((known) => known === status.toUpperCase());
  const listed = cases.filter(
    (testCase) =>
      (!wanted || testCase.status === wanted) &&
      (!problem || hasProblem(testCase, problem)) &&
      (!matches || matches(textOfCase(testCase))),
  );
  if (sort === "failures") listed.sort((a, b) => WORST_FIRST.indexOf(a.status) - WORST_FIRST.indexOf(b.status));
  return listed;
}

function CaseRow({ testCase }: { testCase: ReportCase }) {
  const finished = testCase.status === "UNFINISHED" ? undefined : testCase;
  return (
    <div className="case-row" title={testCase.description}>
      <StatusIcon status={testCase.status} />
      <b className="clip">{oneLine(caseName(testCase))}</b>
      <span className="figure">{finished && formatDuration(finished.seconds)}</span>
      <span className="clip quiet">
        {oneLine(testCase.description) || (finished ? plural(finished.actions, "action") : "Unfinished")}
      </span>
    </div>
  );
}

export function CaseList({ cases, open }: { cases: ReportCase[]; open?: ReportCase }) {
  const { report, route } = useViewer();
  const total = plural(report.cases.length, "case");
  return (
    <nav className="pane cases" aria-label="Cases of the run">
      <Link to={{ ...toCase(0), problem: undefined }} className="whole-run" current={!route.case}>
        <Icon name="run" />
        Whole run
      </Link>
      <div className="toolbar">
        <SearchBox label="Search cases" name="find" />
      </div>
      {route.problem && (
        <p className="problem-filter" title={oneLine(route.problem)}>
          <span>{oneLine(route.problem)}</span> <Link to={{ problem: undefined }}>All cases</Link>
        </p>
      )}
      {cases.length === 0 ? (
        <Empty>
          No case matches. <Link to={{ find: undefined, status: undefined, problem: undefined }}>List all</Link>
        </Empty>
      ) : (
        <VirtualList
          label="Cases"
          count={cases.length}
          rowHeight={46}
          selected={open ? cases.indexOf(open) : -1}
          onSelect={(index, how) => navigate(toCase(cases[index]?.order ?? 0, open && route.tab), how)}
          row={(index) => <CaseRow testCase={cases[index] as ReportCase} />}
        />
      )}
      <div className="pane-foot">
        <output>{cases.length < report.cases.length ? `${formatCount(cases.length)} of ${total}` : total}</output>
        <Switch name="sort" value="failures" label="Failures first" />
      </div>
    </nav>
  );
}
