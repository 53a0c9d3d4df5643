import type { BigButton, NewBigButton } from "@tarpon/shared/contracts";
import { eq } from "drizzle-orm";
import { only, type Sql } from "../db/database.ts";
import { libraryVersions, objects } from "../db/schema/index.ts";
import { openLibrary } from "../libraries/libraries.ts";
import type { Tenant } from "../platform/platform.ts";
import { fingerprint } from "../runs/idempotency.ts";
import { advanceAndFind } from "./advance.ts";
import { createBigButton } from "./creation.ts";
import { asNote, MAX_WARNINGS } from "./turn.ts";

const factsOfVersion = async (tx: Sql, versionId: string) =>
  only(
    await tx
      .select({ problems: libraryVersions.problems, scriptsHash: objects.sha256 })
      .from(libraryVersions)
      .innerJoin(objects, eq(objects.id, libraryVersions.packId))
      .where(eq(libraryVersions.id, versionId)),
  );

/** Runs the library as it is now. A `cleanup` is for administrators, which the caller must check. */
export async function startBigButton(tenant: Tenant, request: NewBigButton, startedBy: string): Promise<BigButton> {
  const opened = await openLibrary(tenant, request.libraryId);
  const { library, secrets, dictionaries } = opened;
  const id = await tenant.transaction(async (tx) => {
    const { problems, scriptsHash } = await factsOfVersion(tx, opened.versionId);
    const ownDictionaries = dictionaries?.map(({ name, object }) => [name, object.name, object.sha256]);
    // A retried job uploads its library again, so that counts by its content. Its tags may name the attempt.
    const choices = request.capture === undefined ? [request.cleanup] : [request.cleanup, request.capture];
    const requestHash = fingerprint(tenant, [library, secrets, scriptsHash, ownDictionaries, ...choices]);
    const warnings = problems
      .filter(({ severity }) => severity === "error")
      .slice(0, MAX_WARNINGS / 2)
      .map(({ row, message }) => asNote(row ? `Line ${row}: ${message}` : message));
    return createBigButton(tenant, tx, {
      ...request,
      opened,
      lists: library.scriptLists,
      warnings,
      startedBy,
      requestHash,
    });
  });
  return advanceAndFind(tenant, id);
}
