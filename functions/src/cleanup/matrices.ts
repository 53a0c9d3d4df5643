import { and, eq, exists, inArray, lt, not } from "drizzle-orm";
import { lockWorkspace } from "../accounts/workspaces.ts";
import { fromNow, type Sql } from "../db/database.ts";
import { documents, documentVersions, objects, runs } from "../db/schema/index.ts";
import { UNUSED_OBJECT_MILLIS } from "../files/files.ts";
import { type Cleaner, isUnfinished } from "./request.ts";

const MATRICES_PER_BATCH = 100;

const hasUnfinishedRun = (tx: Sql) =>
  exists(
    tx
      .select({ id: runs.id })
      .from(runs)
      .where(and(eq(runs.matrixId, documents.id), isUnfinished)),
  );

function isOld(tx: Sql, cutoff: Date) {
  const { documentId, version, createdAt } = documentVersions;
  const isLatest = and(eq(documentId, documents.id), eq(version, documents.latestVersion));
  return and(
    eq(documents.kind, "matrix"),
    exists(
      tx
        .select({ version })
        .from(documentVersions)
        .where(and(isLatest, lt(createdAt, cutoff))),
    ),
  );
}

/** Whole matrices, by their last change. A finished run keeps its own copy for as long as its report. */
export const cleanMatrices: Cleaner = async function* (turn, cutoff) {
  for (;;) {
    const count = await turn.tenant.transaction(async (tx) => {
      // Runs are queued, and versions saved, under the same lock.
      await lockWorkspace(tx);
      const batch = await tx
        .select({ id: documents.id })
        .from(documents)
        .where(and(isOld(tx, cutoff), not(hasUnfinishedRun(tx))))
        .limit(MATRICES_PER_BATCH);
      const ids = batch.map(({ id }) => id);
      const files = tx
        .select({ id: documentVersions.objectId })
        .from(documentVersions)
        .where(inArray(documentVersions.documentId, ids));
      // Not at once: a request that is compiling one may be about to pin it.
      await tx
        .update(objects)
        .set({ expiresAt: fromNow(UNUSED_OBJECT_MILLIS) })
        .where(inArray(objects.id, files));
      await tx.delete(documents).where(inArray(documents.id, ids));
      return ids.length;
    });
    if (count === 0) break;
    yield count;
  }
  const kept = await turn.tenant.transaction((tx) => tx.$count(documents, isOld(tx, cutoff)));
  if (kept > 0) turn.notes.push(`Matrices kept, since a queued or running run uses them: ${kept}.`);
};
