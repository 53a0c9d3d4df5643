import {
  type DeclaredGap,
  GAP_REASONS,
  type Job,
  MAX_DECLARED_GAPS,
  type MessageExport,
  shortText,
} from "@tarpon/shared/contracts";
import { formatMicros } from "@tarpon/shared/query";
import { addJob } from "../jobs/jobs.ts";
import type { JobHandler, Turn } from "../jobs/turn.ts";
import type { Tenant } from "../platform/platform.ts";
import { EXPORT_FORMATS } from "./export-formats.ts";
import { declaredHole, presentMessage } from "./findings.ts";
import { Selection } from "./selection.ts";

const DESCRIBED_QUERY_CHARACTERS = 300;

export async function startExport(tenant: Tenant, request: MessageExport): Promise<Job> {
  await Selection.of(tenant, request);
  const which = request.query.trim() && ` where ${shortText(request.query.trim(), DESCRIBED_QUERY_CHARACTERS)}`;
  const description = `Messages${which}, as ${request.format.toUpperCase()}`;
  return tenant.transaction((tx) => addJob(tx, { kind: "messageExport", description, request }));
}

const describeGap = ({ reason, from, to }: DeclaredGap) =>
  `Messages from ${formatMicros(from)} to ${formatMicros(to)} may be missing, since ${GAP_REASONS[reason]}.`;

async function* textOf(turn: Turn, request: MessageExport): AsyncGenerator<string> {
  const format = EXPORT_FORMATS[request.format];
  const selection = await Selection.of(turn.tenant, request);
  const holes: DeclaredGap[] = [];
  let [count, isCut] = [0, false];
  yield format.start;
  for await (const step of selection.scan(request.order === "newest")) {
    turn.checkTime();
    if (holes.length < MAX_DECLARED_GAPS) holes.push(...declaredHole(step));
    if (!step.message) continue;
    isCut = count === request.limit;
    if (isCut) break;
    yield format.message(presentMessage(step, step.message), count);
    turn.counts.messages = ++count;
  }
  const gaps = [...holes, ...(await selection.gaps())];
  turn.counts.messages = count;
  turn.notes = [
    ...(isCut ? [`More messages match than the limit of ${request.limit}.`] : []),
    ...gaps.map(describeGap),
  ];
  yield format.end({ gaps, isCut, notes: turn.notes });
}

export const exportMessages: JobHandler = (turn) => {
  const request = turn.request as MessageExport;
  return turn.writeFile(`messages.${request.format}`, textOf(turn, request));
};
