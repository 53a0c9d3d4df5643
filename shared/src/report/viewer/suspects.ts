import type { Cause, Diagnosis, RankedMessage } from "../../analysis/diagnosis.ts";
import type { RankingModel } from "../../analysis/ranking/model.ts";
import { rank } from "../../analysis/ranking/rank.ts";
import type { ActionRecord, FieldComparison } from "../model.ts";

/** A message that may explain a failed action: a ranked one, a similar one, or one that a member marked. */
export interface Suspect {
  messageId: number;
  candidate?: RankedMessage;
  /** Absent where it was not held against the row. */
  fields?: FieldComparison[];
  isMarked: boolean;
}

export interface Explanation {
  /** The marked one first, then the likeliest. */
  suspects: Suspect[];
  /** Absent when the marked message is one that the analysis has no words for. */
  cause?: Cause;
  /** Who chose the cause. */
  source: "run" | "model" | "mark";
  /** The model has put the messages in another order than the run did. */
  isReordered: boolean;
}

/** Scores are stored rounded. */
const SAME_SCORE = 0.02;

const causeIfRelated = (candidate?: RankedMessage) =>
  candidate?.cause.kind === "unrelated" ? undefined : candidate?.cause;

/** As in the engine, the blamed message is the likeliest related one, and comes first. */
function rankAgain({ candidates, cause }: Diagnosis, model?: RankingModel) {
  const { ranked, none } = rank(candidates, model);
  const agrees = !model || ranked.every(({ candidate, score }) => Math.abs(score - candidate.score) < SAME_SCORE);
  if (agrees) return { candidates, cause };
  // A cause such as a lost connection or a wrong count is a fact, which no ranking changes.
  const mayChange = cause.messageId !== undefined || cause.kind === "missing";
  const best = ranked.find(({ candidate, probability }) => probability >= none && causeIfRelated(candidate))?.candidate;
  const present = mayChange && best && best.messageId !== cause.messageId ? best.cause : cause;
  const isBlamed = ({ messageId }: RankedMessage) => Number(messageId === present.messageId);
  return {
    candidates: ranked.map(({ candidate }) => candidate).sort((a, b) => isBlamed(b) - isBlamed(a)),
    cause: present,
  };
}

/** A diagnosis as a workspace sees it today. */
export function explain(
  diagnosis: Diagnosis,
  { verifications = [] }: Pick<ActionRecord, "verifications">,
  { model, markedId }: { model?: RankingModel; markedId?: number } = {},
): Explanation {
  const { candidates, cause } = rankAgain(diagnosis, model);
  const known = [...candidates, ...verifications].map(({ messageId }) => messageId);
  const suspects = [...new Set(markedId === undefined ? known : [markedId, ...known])].map((messageId): Suspect => {
    const candidate = candidates.find((each) => each.messageId === messageId);
    // A verification has the unchecked fields too.
    const fields = verifications.find((each) => each.messageId === messageId)?.fields ?? candidate?.fields;
    return { messageId, candidate, fields, isMarked: messageId === markedId };
  });
  const isReordered = candidates.some((candidate, index) => candidate !== diagnosis.candidates[index]);
  if (markedId === undefined) {
    return { suspects, cause, source: cause === diagnosis.cause ? "run" : "model", isReordered };
  }
  const marked = markedId === cause.messageId ? cause : causeIfRelated(suspects[0]?.candidate);
  return { suspects, cause: marked, source: "mark", isReordered };
}

/** The one asked for, or else the one that is blamed. An unrelated message stays shut, lest it be taken for the cause. */
export function suspectToOpen({ suspects, cause }: Explanation, wanted?: string): Suspect | undefined {
  if (wanted) return suspects.find(({ messageId }) => String(messageId) === wanted);
  const blamed = suspects.find(({ messageId, isMarked }) => isMarked || messageId === cause?.messageId);
  return blamed ?? (suspects[0]?.candidate?.cause.kind === "unrelated" ? undefined : suspects[0]);
}
