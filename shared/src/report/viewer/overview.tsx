import { useMemo } from "react";
import type { Problem } from "../../problems/index.ts";
import type { CaseSummary } from "../model.ts";
import { bugName, caseName, formatCount, plural, printable } from "../wording.ts";
import { useViewer } from "./context.ts";
import { CellLink, eachOf, Facts, Link, Section, useLimit } from "./controls.tsx";
import { Failures } from "./failures.tsx";
import { formatInstant } from "./format.ts";
import { Icon } from "./icons.tsx";
import { toCase } from "./route.ts";
import { Prose } from "./values.tsx";
import { headlineOfRun, verdictOfRun } from "./verdicts.ts";

const FIRST_ROWS = 50;
const CASES_PER_BUG = 8;

function ProblemPlace({ problem: { file, row, line, column } }: { problem: Problem }) {
  const { matrix } = useViewer().report.summary;
  const place = [file, row && `row ${row}`, line && `line ${line}`, column && `column ${column}`];
  const text = printable(place.filter(Boolean).join(", "));
  if (!row || (file && file !== matrix)) return <span>{text}</span>;
  return <CellLink cell={{ row, column: typeof column === "string" ? column : undefined }}>{text}</CellLink>;
}

function Problems({ title, problems }: { title: string; problems: Problem[] }) {
  const [limit, more] = useLimit(problems.length, FIRST_ROWS, title.toLowerCase());
  if (problems.length === 0) return null;
  return (
    <Section title={title}>
      <ul className="cards">
        {eachOf(problems.slice(0, limit), (problem) => (
          <li>
            <Icon name={problem.severity === "error" ? "FAILED" : "CONDITIONALLY_PASSED"} />
            <div>
              <b>
                <ProblemPlace problem={problem} />
              </b>
              <Prose text={problem.message} />
            </div>
          </li>
        ))}
      </ul>
      {more}
    </Section>
  );
}

function groupBugs(cases: CaseSummary[]) {
  const groups = new Map<string, { name: string; reproduced: boolean; cases: CaseSummary[] }>();
  for (const testCase of cases) {
    for (const bug of testCase.bugs) {
      const name = bugName(bug);
      const group = groups.get(`${bug.reproduced} ${name}`) ?? { name, reproduced: bug.reproduced, cases: [] };
      groups.set(`${bug.reproduced} ${name}`, group);
      if (group.cases.at(-1) !== testCase) group.cases.push(testCase);
    }
  }
  return [...groups.values()].sort((a, b) => Number(b.reproduced) - Number(a.reproduced));
}

function KnownBugs({ cases }: { cases: CaseSummary[] }) {
  const bugs = useMemo(() => groupBugs(cases), [cases]);
  const [limit, more] = useLimit(bugs.length, FIRST_ROWS, "bugs");
  if (bugs.length === 0) return null;
  return (
    <Section title="Known bugs">
      <ul className="cards">
        {eachOf(bugs.slice(0, limit), (bug) => (
          <li>
            <Icon name={bug.reproduced ? "CONDITIONALLY_PASSED" : "NA"} />
            <div>
              <b>{printable(bug.name)}</b>
              <p>
                {bug.reproduced ? "Reproduced" : "Not reproduced"} in{" "}
                {eachOf(bug.cases.slice(0, CASES_PER_BUG), (testCase, index) => (
                  <>
                    {index > 0 && ", "}
                    <Link to={{ ...toCase(testCase.order), problem: undefined }}>{printable(caseName(testCase))}</Link>
                  </>
                ))}
                {bug.cases.length > CASES_PER_BUG && ` and ${formatCount(bug.cases.length - CASES_PER_BUG)} more`}
              </p>
            </div>
          </li>
        ))}
      </ul>
      {more}
    </Section>
  );
}

export function Overview() {
  const { report, stopRequested } = useViewer();
  const { summary, cases } = report;
  const { status, problems, plannedCases, services } = summary;
  const notRun = plannedCases - cases.length;
  const ran =
    notRun > 0 ? `${formatCount(cases.length)} of ${plural(plannedCases, "case")}` : plural(cases.length, "case");
  const gaps = report.gaps();
  return (
    // biome-ignore lint/a11y/noNoninteractiveTabindex: it scrolls, so the keyboard must reach it
    <section className="overview" aria-label="Overview" tabIndex={0}>
      <div className={`outcome ${verdictOfRun(summary, stopRequested).status}`}>
        <h2>{headlineOfRun(summary, stopRequested)}</h2>
        <Facts
          facts={[
            ["Status", status === "EXECUTED" ? undefined : status],
            ["Ran", ran],
            ["Started", formatInstant(summary.startedAt)],
            ["Finished", formatInstant(summary.finishedAt)],
          ]}
        />
      </div>
      <Problems title="Errors" problems={problems.filter(({ severity }) => severity === "error")} />
      <Problems title="Gaps in this report" problems={gaps.map((message) => ({ severity: "warning", message }))} />
      <Failures />
      <KnownBugs cases={summary.cases} />
      <Problems title="Warnings" problems={problems.filter(({ severity }) => severity === "warning")} />
      {services.length > 0 && (
        <Section title="Services">
          <ul className="chips">
            {eachOf(services, ({ name, type }) => (
              <li>
                <b>{printable(name)}</b> <span className="quiet">{printable(type)}</span>
              </li>
            ))}
          </ul>
        </Section>
      )}
    </section>
  );
}
