import type { CaseProgram } from "@tarpon/shared/matrix";
import { messageOf } from "@tarpon/shared/problems";
import type { CaseHeader, CaseSummary } from "@tarpon/shared/report";
import { BlockRun } from "./block-run.ts";
import { CaseTally } from "./case-tally.ts";
import { lossIn, whyCountIsUnsafe } from "./losses.ts";
import { MAX_SIMILAR_MESSAGES } from "./matcher.ts";
import type { RunContext } from "./run-context.ts";

/** No row can match these, so they are unexpected only to a case that says so. */
const refusedBy = (run: RunContext, service: string) =>
  [false, true]
    .flatMap((isAdmin) => run.inbox.listOf(service, isAdmin).unreceivable)
    .filter(({ traffic }) => traffic.rejected !== undefined);

async function checkForUnexpected(run: RunContext, tally: CaseTally, testCase: CaseProgram): Promise<void> {
  await run.waiter.readSockets();
  const unexpected = [...run.servicesInUse].flatMap((service) => {
    const list = run.inbox.listOf(service, false);
    run.inbox.throwIfOverflowed(list);
    const unmatched = testCase.failOnUnexpectedMessage ? list.items.filter(({ isMatched }) => !isMatched) : [];
    const refused = testCase.failOnRefusedMessage ? refusedBy(run, service) : [];
    return [...unmatched, ...refused].map((arrival) => ({ service, arrival }));
  });
  const action = { row: testCase.row, action: "CheckUnexpectedMessages" };
  const [first] = unexpected;
  if (!first) {
    for (const service of run.setting.environment.all().filter(({ name }) => run.servicesInUse.has(name))) {
      const doubt = whyCountIsUnsafe(lossIn(service, run.inbox.listOf(service.name, false)), () => service);
      if (doubt)
        return tally.conclude({ ...action, status: "FAILED", reason: `Rows matched every message, but ${doubt}` });
    }
    return tally.conclude({ ...action, status: "PASSED" });
  }
  const kinds = new Set(
    unexpected.map(({ service, arrival: { message, traffic } }) =>
      traffic.rejected === undefined ? `${message.name} on "${service}"` : `${message.name} that "${service}" refused`,
    ),
  );
  const howMany = unexpected.length === 1 ? "1 message" : `${unexpected.length} messages`;
  const reason = `${howMany} came that no row matched: ${[...kinds].slice(0, MAX_SIMILAR_MESSAGES).join(", ")}.`;
  tally.conclude({ ...action, status: "FAILED", reason, messageId: first.arrival.id });
}

async function runBlocks(run: RunContext, testCase: CaseProgram, tally: CaseTally): Promise<void> {
  const isTestCase = testCase.type === "TestCase";
  const apart = () => new BlockRun(run, tally, new Map());
  for (const steps of isTestCase ? run.program.before : []) {
    if (tally.summary().status !== "FAILED") await apart().runAll(steps);
  }
  if (tally.summary().status !== "FAILED") {
    const reachedEnd = await new BlockRun(run, tally).runAll(testCase.steps);
    const isStrict = testCase.failOnUnexpectedMessage || testCase.failOnRefusedMessage;
    if (reachedEnd && isStrict) await checkForUnexpected(run, tally, testCase);
  }
  for (const steps of isTestCase ? run.program.after : []) await apart().runAll(steps);
}

/** Runs and reports one case. Whatever cuts it short, a stop included, fails it. */
export async function runCase(run: RunContext, testCase: CaseProgram, order: number): Promise<CaseSummary> {
  const { matrixOrder, type, id, repeat, description, reference, row, tags } = testCase;
  const hash = testCase.hash();
  const startedAt = new Date().toISOString();
  const header: CaseHeader = { order, matrixOrder, type, id, description, reference, row, hash, tags, startedAt };
  if (repeat) header.repeat = repeat;
  const tally = new CaseTally(run);
  run.inbox.clear();
  run.analyst.beginCase(order);
  for (const service of run.setting.environment.all()) {
    if (service.isRunning && run.servicesInUse.has(service.name)) service.running().beforeCase?.(run.control);
  }
  run.recorder.add({ type: "caseStarted", case: header });

  const start = performance.now();
  try {
    await runBlocks(run, testCase, tally);
  } catch (error) {
    tally.fail({ reason: messageOf(error) });
  }
  run.recorder.flush();
  const seconds = Math.round((performance.now() - start) * 1000) / 1e6;
  const summary: CaseSummary = { ...header, ...tally.summary(), finishedAt: new Date().toISOString(), seconds };
  if (summary.status === "PASSED" && !testCase.countsWhenPassed) summary.uncounted = true;
  run.recorder.add({ type: "caseFinished", case: { ...summary } });
  run.analyst.endCase();
  // The run's own summary holds this object, and so ends with the last word.
  tally.causes.onAmended = () =>
    run.recorder.add({ type: "caseAmended", case: { ...Object.assign(summary, tally.summary()) } });
  return summary;
}
