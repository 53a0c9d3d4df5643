import {
  DIAGNOSIS_FORMAT,
  type Diagnosis,
  MAX_CANDIDATES,
  type RankedMessage,
  type RankingModel,
  rank,
} from "@tarpon/shared/analysis";
import { type Circumstances, causeOfAbsence } from "./absence.ts";
import type { Lead } from "./lead.ts";
import { causeFrom } from "./lead-cause.ts";
import type { Wish } from "./wish.ts";
import { statesOf } from "./wording.ts";

export function featuresOfLead(lead: Lead) {
  const { wish, message, find, fields, failsKey, isElsewhere, rejection, request } = lead;
  return wish.featuresOf({
    type: message.traffic.message.name,
    fields: message.fields,
    comparison: fields,
    failsKey,
    timing: find.timing,
    otherService: isElsewhere,
    taken: find.isTaken,
    reject: rejection !== undefined,
    admin: message.traffic.admin,
    refused: message.traffic.rejected !== undefined || message.traffic.unreceivable,
    stale: message.id < wish.lastRequestId,
    position: find.position,
    owner: lead.owner,
    otherCase: request !== undefined && request.caseOrder !== wish.caseOrder,
  });
}

export function rankedMessage(lead: Lead, features: RankedMessage["features"], score: number): RankedMessage {
  const { message, fields } = lead;
  return {
    messageId: message.id,
    name: message.name,
    service: message.service,
    features,
    score: Math.round(score * 100) / 100,
    cause: causeFrom(lead),
    ...(fields && { fields }),
  };
}

/**
 * The ranking chooses the message to blame, within two facts that no model may overrule: another order's message
 * explains nothing, and "nothing came" is not said over a message that matches or is the row's own.
 */
export function diagnose(
  wish: Wish,
  leads: readonly Lead[],
  { circumstances, isPartial, model }: { circumstances: Circumstances; isPartial: boolean; model?: RankingModel },
): Diagnosis {
  const { ranked, none } = rank(
    leads.map((lead) => ({ lead, features: featuresOfLead(lead) })),
    model,
  );
  const judged = ranked.map(({ candidate: { lead, features }, score, probability }) => ({
    lead,
    candidate: rankedMessage(lead, features, score),
    isLikely: probability >= none || lead.isExact || lead.owner === "row",
  }));
  const blamed = judged.find(({ lead, candidate: { cause }, isLikely }) => {
    // The acknowledgement is not at fault when the connection went before the fill.
    const isOvertaken = circumstances.isDown && cause.kind === "differs" && statesOf(lead).length > 0;
    return isLikely && cause.kind !== "unrelated" && !isOvertaken;
  });
  const ordered = blamed ? [blamed, ...judged.filter((each) => each !== blamed)] : judged;
  const candidates = ordered
    .slice(0, MAX_CANDIDATES)
    .map(({ lead, candidate }) =>
      candidate.cause.kind === "differs" ? { ...candidate, fields: lead.fieldsWithBugCells() } : candidate,
    );
  let cause =
    blamed?.candidate.cause ??
    causeOfAbsence(
      wish,
      judged.map(({ lead }) => lead),
      circumstances,
      isPartial,
    );
  if (circumstances.isDown && cause.kind === "differs") {
    cause = { ...cause, sentence: `${cause.sentence} "${wish.service}" then lost its connection.` };
  }
  return { format: DIAGNOSIS_FORMAT, cause, candidates, ...(isPartial && { isPartial }) };
}
