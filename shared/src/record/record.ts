import { runOptionsSchema } from "../contracts/run-options.ts";
import { type InputFile, type Sheet, withCommas } from "../files/index.ts";
import { compileSheet } from "../matrix/index.ts";
import { InputError, type Problem } from "../problems/index.ts";
import { Findings } from "./findings.ts";
import { groupIntoCases } from "./flow/cases.ts";
import { linkChains } from "./flow/chains.ts";
import { type End, endsOf, lengthTagsOf } from "./flow/ends.ts";
import type { Exchange } from "./flow/exchange.ts";
import { awaitAcknowledgements, interleave } from "./flow/order.ts";
import { type Paired, pairByCompId } from "./flow/pairing.ts";
import { replayable, warnOfWhatMayNotReplay } from "./flow/replayable.ts";
import { selectExchanges } from "./flow/select.ts";
import { pairStored } from "./flow/stored.ts";
import type { Logged } from "./log/logged.ts";
import { readLog } from "./log/read-log.ts";
import { CaseRows } from "./matrix/case-rows.ts";
import { Secrets } from "./matrix/secrets.ts";
import { sheetOf } from "./matrix/sheet.ts";
import { nounOf, Wording } from "./matrix/wording.ts";
import {
  DEFAULT_RECORDED_SETTLE,
  DEFAULT_RECORDED_TIMEOUT,
  describeLeftOut,
  MAX_RECORDED_MESSAGES,
  type RecordContext,
  type RecordedMessage,
  type Recording,
} from "./model.ts";

/** Every message that could be read, and those of them that have a service. */
type Read = (ends: End[], findings: Findings) => { all: Logged[]; paired: Paired[] };

function checkCount(count: number): void {
  if (count <= MAX_RECORDED_MESSAGES) return;
  throw InputError.at({}, `There are over ${withCommas(MAX_RECORDED_MESSAGES)} messages. Record less at a time.`);
}

/** Names the messages that would not compile, as a matrix that cannot run is no use. */
function checkCompiles(sheet: Sheet, { services, dictionaries }: RecordContext): void {
  const { problems } = compileSheet(sheet, { services, dictionaries, options: runOptionsSchema.parse({}) });
  const errors = problems.filter(({ severity }) => severity === "error");
  if (errors.length)
    throw new InputError(
      errors.map((error) => ({ ...error, message: `The matrix would not compile: ${error.message}` })),
    );
}

// Each stage is a function of its own, so that the memory of a large log is freed as it goes.

function readExchanges(read: Read, context: RecordContext, findings: Findings) {
  const ends = endsOf(context);
  const { all, paired } = read(ends, findings);
  return { selected: interleave(selectExchanges(paired, findings), findings), secrets: new Secrets(ends, all) };
}

function matrixOf(read: Read, context: RecordContext, findings: Findings) {
  const { name = "recorded.csv", timeout = DEFAULT_RECORDED_TIMEOUT, settle = DEFAULT_RECORDED_SETTLE } = context;
  const { selected, secrets } = readExchanges(read, context, findings);
  const chains = linkChains(selected);
  const exchanges = awaitAcknowledgements(replayable(selected, chains, findings), chains);
  if (!exchanges.length) {
    const why = describeLeftOut(findings);
    throw InputError.at({}, `There is no request to record.${why && ` Messages left out: ${why}.`}`);
  }
  warnOfWhatMayNotReplay(exchanges, chains, findings);
  const setting = { chains, secrets, wording: new Wording(secrets), findings, timeout, settle };
  const cases = (context.oneCase ? [exchanges] : groupIntoCases(exchanges, chains.partition)).map((members, at) =>
    new CaseRows(setting).write(members, `${nounOf(members[0] as Exchange)}-${at + 1}`),
  );
  const sheet = sheetOf(name, cases);
  const count = (side: "sender" | "receiver") => exchanges.filter((exchange) => exchange[side]).length;
  return { sheet, cases: cases.length, sent: count("sender"), received: count("receiver") };
}

function record(read: Read, context: RecordContext): Recording {
  const findings = new Findings();
  const told = (errors: Problem[] = []) => ({
    leftOut: findings.leftOut,
    problems: [...findings.problems(), ...errors],
  });
  try {
    const matrix = matrixOf(read, context, findings);
    checkCompiles(matrix.sheet, context);
    return { ...matrix, ...told() };
  } catch (error) {
    if (error instanceof InputError) return { cases: 0, sent: 0, received: 0, ...told(error.problems) };
    throw error;
  }
}

/** A matrix from a FIX log, or from the logs of several sessions. Bad input never makes it throw. */
export const recordLog = (logs: InputFile | InputFile[], context: RecordContext): Recording =>
  record((ends, findings) => {
    let all: Logged[] = [];
    const files = [logs].flat();
    for (const log of files) {
      all = all.concat(readLog(log, lengthTagsOf(ends), findings, { mayBeEmpty: files.length > 1 }));
      checkCount(all.length);
    }
    // A logger's clock may be in any zone, so it is not mixed with SendingTime(52).
    if (all.some(({ at }) => at === undefined)) for (const message of all) message.at = undefined;
    return { all, paired: pairByCompId(all, ends, findings) };
  }, context);

/** A matrix from stored messages, in any order. Bad input never makes it throw. */
export const recordMessages = (messages: readonly RecordedMessage[], context: RecordContext): Recording =>
  record((ends, findings) => {
    checkCount(messages.length);
    const paired = pairStored(messages, ends, findings);
    return { all: paired, paired };
  }, context);
