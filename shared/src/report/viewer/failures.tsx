import { useMemo } from "react";
import { causeLabel } from "../../analysis/diagnosis.ts";
import { type FailureGroup, groupFailures } from "../../analysis/groups.ts";
import type { CaseSummary } from "../model.ts";
import type { ReportCase } from "../stored-report.ts";
import { caseName, formatCount, plural } from "../wording.ts";
import { useViewer } from "./context.ts";
import { CellLink, eachOf, Link, Section, useLimit } from "./controls.tsx";
import { oneLine } from "./format.ts";
import { toCase } from "./route.ts";
import { Prose } from "./values.tsx";

const FIRST_PROBLEMS = 30;
const CASES_PER_PROBLEM = 8;

/** Opening a case narrows the list of cases to its problem, so that the next one is a key away. */
function CaseLink({ testCase, problem }: { testCase: ReportCase; problem?: string }) {
  return <Link to={{ ...toCase(testCase.order), problem }}>{oneLine(caseName(testCase))}</Link>;
}

function OnlyCase({ testCase }: { testCase: ReportCase }) {
  const failure = "failure" in testCase ? testCase.failure : undefined;
  return (
    <p className="problem-cases">
      <CaseLink testCase={testCase} />
      <span className="clip quiet">{oneLine(testCase.description)}</span>
      {failure?.row && (
        <span className="place">
          <CellLink cell={{ row: failure.row }} />
        </span>
      )}
    </p>
  );
}

function ManyCases({ group: { signature, example, cases } }: { group: FailureGroup<CaseSummary> }) {
  const [first] = cases as [CaseSummary];
  return (
    <>
      {example !== signature && <Prose className="aside" text={`For example: ${example}`} />}
      <p className="problem-cases many">
        {eachOf(cases.slice(0, CASES_PER_PROBLEM), (testCase) => (
          <>
            <CaseLink testCase={testCase} problem={signature} />{" "}
          </>
        ))}
        {cases.length > CASES_PER_PROBLEM && (
          <Link to={{ ...toCase(first.order), problem: signature, find: undefined, status: undefined }}>
            and {formatCount(cases.length - CASES_PER_PROBLEM)} more
          </Link>
        )}
      </p>
    </>
  );
}

function Size({ count, label }: { count: number; label: string }) {
  return (
    <div className="problem-size FAILED">
      <b>{plural(count, "case")}</b> <span>{label}</span>
    </div>
  );
}

/** The failed cases by cause, the largest problem first. */
export function Failures() {
  const { report } = useViewer();
  const groups = useMemo(() => groupFailures(report.cases.filter((each) => each.status !== "UNFINISHED")), [report]);
  const unfinished = report.cases.filter(({ status }) => status === "UNFINISHED");
  const [limit, more] = useLimit(groups.length, FIRST_PROBLEMS, "problems");
  if (groups.length + unfinished.length === 0) return null;
  return (
    <Section title={plural(groups.length + unfinished.length, "problem")}>
      <ol className="cards problems" aria-label="Problems">
        {eachOf(groups.slice(0, limit), (group) => {
          const only = group.cases.length === 1 ? group.cases[0] : undefined;
          return (
            <li>
              <Size count={group.cases.length} label={causeLabel(group.kind)} />
              <div className="problem">
                <Prose className="problem-title" text={only ? group.example : group.signature} />
                {only ? <OnlyCase testCase={only} /> : <ManyCases group={group} />}
              </div>
            </li>
          );
        })}
        {eachOf(unfinished, (testCase) => (
          <li>
            <Size count={1} label="Unfinished" />
            <div className="problem">
              <p className="problem-title">The run ended during this case.</p>
              <OnlyCase testCase={testCase} />
            </div>
          </li>
        ))}
      </ol>
      {more}
    </Section>
  );
}
