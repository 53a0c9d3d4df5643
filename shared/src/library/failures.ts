import { asSignature, generalText } from "../analysis/general-text.ts";
import { causeOf, groupFailures } from "../analysis/groups.ts";
import { type FailureProblem, type Failures, SCRIPT_KIND } from "../contracts/failures.ts";
import { shortText } from "../contracts/problems.ts";
import type { CaseSummary } from "../report/model.ts";
import { MAX_LISTED_PROBLEMS, MAX_PROBLEM_CASES, MAX_PROBLEM_SCRIPTS } from "./limits.ts";
import type { ListResult, ScriptEnding } from "./outcome.ts";
import { faultOfScript } from "./wording.ts";

// The failures of many scripts, as a few problems. They are counted first, so that only the cases named are read.

const LONGEST_NAME = 100;
const LONGEST_SENTENCE = 1000;

export interface ListedScript extends ScriptEnding {
  list: string | null;
  name: string;
  runId?: string | null;
  cause?: string | null;
}

/** The cases of one script that have one problem. */
export interface CaseTally<Script> {
  /** Alike for one problem in every script. */
  key: string;
  script: Script;
  count: number;
  /** Of the first cases. */
  orders: number[];
}

interface Draft<Script> {
  /** For scripts that did not run to their end. Otherwise the first case has the words. */
  fault?: Pick<FailureProblem, "signature" | "example">;
  caseCount: number;
  scriptCount: number;
  tallies: CaseTally<Script>[];
}

export interface FailureOutline<Script> extends Omit<Failures, "groups" | "ungroupedCases"> {
  drafts: Draft<Script>[];
}

export interface FailedCase {
  name: string;
  failure?: CaseSummary["failure"];
}

const PLACE = /^[^\n]{0,1100}?\b(?:row|line) \d+(?:, column [^:\n]*)?: /;
/** Such a cause names another script, whose failure is a problem of its own. */
const FOLLOWS_A_FAILURE = /^Skipped after "|^Row \d+, .*, asked for it\.$/s;

/** The same mistake in two matrices is one problem, so the signature leaves out the place. */
function wordsOfFault(script: ListedScript): Draft<unknown>["fault"] {
  const fault = faultOfScript(script);
  if (!fault || script.status === "NONE") return undefined;
  const { cause, status } = script;
  if (!cause || status === "EXECUTED") return { signature: `${fault}.`, example: `${fault}.` };
  if (FOLLOWS_A_FAILURE.test(cause)) return { signature: `${fault} because of another.`, example: cause };
  const lead = status === "INIT_FAILED" ? "The script could not start" : fault;
  return { signature: asSignature(`${lead}: ${generalText(cause.replace(PLACE, ""))}`), example: cause };
}

const sizeOf = ({ caseCount, scriptCount }: Draft<unknown>) => caseCount || scriptCount;

function withFewerCases<Script>(draft: Draft<Script>): Draft<Script> {
  const tallies = draft.tallies.sort((a, b) => b.count - a.count).slice(0, MAX_PROBLEM_SCRIPTS);
  const each = Math.floor(MAX_PROBLEM_CASES / tallies.length);
  return { ...draft, tallies: tallies.map((tally) => ({ ...tally, orders: tally.orders.slice(0, each) })) };
}

/** Problems of equal size keep the order given, those of scripts first. A script without a status was never reached. */
export function outlineFailures<Script extends ListedScript>(
  scripts: readonly Script[],
  tallies: readonly CaseTally<Script>[],
): FailureOutline<Script> {
  const drafts = new Map<string, Draft<Script>>();
  const add = (key: string, tally: CaseTally<Script>, fault?: Draft<Script>["fault"]) => {
    const draft = drafts.get(key) ?? { fault, caseCount: 0, scriptCount: 0, tallies: [] };
    drafts.set(key, draft);
    draft.caseCount += tally.count;
    draft.scriptCount++;
    draft.tallies.push(tally);
  };
  let faultyScripts = 0;
  for (const script of scripts) {
    const fault = wordsOfFault(script);
    if (!fault) continue;
    faultyScripts++;
    add(`script ${fault.signature}`, { key: fault.signature, script, count: 0, orders: [] }, fault);
  }
  for (const tally of tallies) add(`case ${tally.key}`, tally);
  const largest = [...drafts.values()].sort((a, b) => sizeOf(b) - sizeOf(a)).slice(0, MAX_LISTED_PROBLEMS);
  return {
    failedCases: tallies.reduce((sum, { count }) => sum + count, 0),
    faultyScripts,
    groupCount: drafts.size,
    drafts: largest.map(withFewerCases),
  };
}

/** `caseAt` is asked only for the `orders` of the outline's tallies. */
export function describeFailures<Script extends ListedScript>(
  { drafts, ...counts }: FailureOutline<Script>,
  caseAt: (script: Script, order: number) => FailedCase | undefined,
): Failures {
  const groups = drafts.map(({ fault, tallies, ...sizes }): FailureProblem => {
    const [first] = tallies;
    const cause = causeOf(first?.orders[0] === undefined ? undefined : caseAt(first.script, first.orders[0])?.failure);
    return {
      kind: fault ? SCRIPT_KIND : cause.kind,
      signature: shortText((fault ?? cause).signature, 2 * LONGEST_SENTENCE),
      example: shortText(fault?.example ?? cause.sentence, LONGEST_SENTENCE),
      ...sizes,
      scripts: tallies.map(({ script, count, orders }) => ({
        list: script.list && shortText(script.list, LONGEST_NAME),
        name: shortText(script.name, LONGEST_NAME),
        runId: script.runId ?? null,
        caseCount: count,
        cases: orders.map((order) => ({ order, name: shortText(caseAt(script, order)?.name ?? "", LONGEST_NAME) })),
      })),
    };
  });
  return { ...counts, ungroupedCases: 0, groups };
}

/** For a library that has ended, with all of its cases at hand. */
export function failuresOfLibrary(lists: readonly ListResult[]): Failures {
  const scripts = lists.flatMap((list) => list.scripts.map((script) => ({ ...script, list: list.name })));
  const tallies = scripts.flatMap((script) =>
    groupFailures(
      (script.cases ?? []).map(({ status, failure }, index) => ({ status, failure, order: index + 1 })),
    ).map(({ signature, cases }) => ({
      key: signature,
      script,
      count: cases.length,
      orders: cases.map(({ order }) => order),
    })),
  );
  return describeFailures(outlineFailures(scripts, tallies), ({ cases }, order) => {
    const { id, failure } = cases?.[order - 1] ?? {};
    return { name: id || `Case ${order}`, failure };
  });
}
