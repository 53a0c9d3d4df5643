import type { CaseRun, NewReview } from "@tarpon/shared/contracts";
import { and, eq } from "drizzle-orm";
import { NOW, type Sql } from "../db/database.ts";
import { caseReviews } from "../db/schema/index.ts";
import { found } from "../http/errors.ts";
import { caseRunsAt } from "./case-runs.ts";
import { numberOfResult } from "./history.ts";

/** A person's word on a case run. It is kept beside the verdict, and no figure reads it. */
export async function reviewCase(
  tx: Sql,
  { id, order }: { id: string; order: number },
  { userStatus, ...notes }: NewReview,
  reviewedBy: string,
): Promise<CaseRun> {
  const runNumber = await numberOfResult(tx, id);
  if (userStatus || notes.comment || notes.fixRevision) {
    const review = { userStatus, notes, reviewedBy, reviewedAt: NOW };
    await tx
      .insert(caseReviews)
      .values({ runNumber, order, ...review })
      .onConflictDoUpdate({ target: [caseReviews.workspaceId, caseReviews.runNumber, caseReviews.order], set: review });
  } else {
    await tx.delete(caseReviews).where(and(eq(caseReviews.runNumber, runNumber), eq(caseReviews.order, order)));
  }
  // If there is no such case, this takes the review back with the transaction.
  return found((await caseRunsAt(tx, [{ place: [runNumber, order] }]))[0], "case in this run");
}
