// Ways to choose the message that a failed row meant. Each gives its id, or undefined for none.
import { type RankingMark, type RankingModel, rank } from "@tarpon/shared/analysis";
import type { Random } from "../../test-support/seeded.ts";
import type { Failure } from "./run.ts";

export type Chooser = (failure: Failure) => number | undefined;

/** Among the messages of the row's type, on its service, from its checkpoint to its timeout. */
export const nearestInWindow: Chooser = ({ action }) => action.verifications?.[0]?.messageId;

/** Among the ranking's own candidates, late and misplaced ones too, of the row's type and matched by no other row. */
export const fewestFailed: Chooser = ({ diagnosis }) =>
  diagnosis.candidates
    .filter(({ features }) => features.sameType && !features.taken)
    .sort(
      (a, b) =>
        (a.features.failed ?? 0) - (b.features.failed ?? 0) ||
        (a.features.otherService ?? 0) - (b.features.otherService ?? 0) ||
        (a.features.early ?? 0) - (b.features.early ?? 0) ||
        a.messageId - b.messageId,
    )[0]?.messageId;

export const ranking =
  (model?: RankingModel): Chooser =>
  ({ diagnosis }) =>
    rank(diagnosis.candidates, model).best?.messageId;

/** The ranking, and then the diagnosis's own rules. */
export const blamed: Chooser = ({ diagnosis }) => diagnosis.cause.messageId;

/** What a tester who knew the truth would mark: "none of them" where the message is no candidate. */
export function markOf({ diagnosis: { candidates }, meant }: Failure): RankingMark {
  const chosen = candidates.findIndex(({ messageId }) => messageId === meant);
  return { candidates: candidates.map(({ features }) => features), chosen: chosen < 0 ? null : chosen };
}

export function mistaken(mark: RankingMark, random: Random): RankingMark {
  const others = [null, ...mark.candidates.keys()].filter((option) => option !== mark.chosen);
  return others.length ? { ...mark, chosen: random.pick(others) } : mark;
}
