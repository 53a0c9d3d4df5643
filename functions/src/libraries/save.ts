import {
  type LibraryCounts,
  MAX_TEMPORARY_LIBRARIES,
  MAX_WORKSPACE_LIBRARIES,
  type SavedLibrary,
} from "@tarpon/shared/contracts";
import { type InputFile, withCommas } from "@tarpon/shared/files";
import type { Library, LibrarySecrets } from "@tarpon/shared/library";
import type { Problem } from "@tarpon/shared/problems";
import { and, eq, gt, inArray, sql } from "drizzle-orm";
import { lockWorkspace } from "../accounts/workspaces.ts";
import { fromNow, NOW, only, type Sql } from "../db/database.ts";
import { libraries, libraryVersions, objects } from "../db/schema/index.ts";
import { keepFile } from "../files/files.ts";
import { ApiError } from "../http/errors.ts";
import type { Tenant } from "../platform/platform.ts";
import { checkQuota } from "../quotas/quotas.ts";
import { findLibrary, isListed } from "./libraries.ts";
import { retireVersions } from "./removal.ts";
import { indexScripts, packOf } from "./scripts.ts";
import { sealSecrets } from "./secrets.ts";

const TEMPORARY_MILLIS = 24 * 3600 * 1000;

export interface Contents {
  csvName: string;
  library: Library;
  secrets: LibrarySecrets;
  scripts: InputFile[];
  problems: Problem[];
  errors: number;
}

export interface Destination {
  name: string;
  temporary: boolean;
  dictionaries?: { objectId: string; name?: string }[];
  by: string;
}

export const countsOf = ({ executors, scriptLists, serviceLists }: Library): LibraryCounts => ({
  executors: executors.length,
  lists: scriptLists.length,
  rejectedLists: scriptLists.filter(({ rejection }) => rejection).length,
  scripts: scriptLists.reduce((sum, { scripts }) => sum + scripts.length, 0),
  services: serviceLists.reduce((sum, { services }) => sum + services.length, 0),
});

async function addTemporary(tx: Sql, name: string) {
  if ((await tx.$count(libraries, gt(libraries.expiresAt, NOW))) >= MAX_TEMPORARY_LIBRARIES) {
    const most = withCommas(MAX_TEMPORARY_LIBRARIES);
    throw new ApiError("limit_reached", `The workspace may have ${most} temporary libraries. Each goes after a day.`);
  }
  const values = { name, latestVersion: 1, expiresAt: fromNow(TEMPORARY_MILLIS) };
  return only(await tx.insert(libraries).values(values).returning());
}

async function addOrAdvance(tx: Sql, name: string) {
  const [replaced] = await tx
    .update(libraries)
    .set({ latestVersion: sql`${libraries.latestVersion} + 1` })
    .where(and(isListed, eq(libraries.name, name)))
    .returning();
  if (replaced) return replaced;
  if ((await tx.$count(libraries, isListed)) >= MAX_WORKSPACE_LIBRARIES) {
    throw new ApiError(
      "limit_reached",
      `The workspace may have ${MAX_WORKSPACE_LIBRARIES} libraries. Delete one first.`,
    );
  }
  return only(await tx.insert(libraries).values({ name, latestVersion: 1 }).returning());
}

/** Takes the place of the listed library with its name, under the same id. */
export async function saveLibrary(
  tenant: Tenant,
  { secrets, scripts, ...contents }: Contents,
  { name, temporary, dictionaries, by }: Destination,
): Promise<{ saved: SavedLibrary; number: number }> {
  const size = scripts.reduce((sum, { bytes }) => sum + bytes.length, 0);
  await tenant.transaction((tx) => checkQuota(tx, "fileBytes", size));
  const pack = await keepFile(tenant, packOf(scripts));
  return tenant.transaction(async (tx) => {
    await lockWorkspace(tx);
    const { id, number, latestVersion } = await (temporary ? addTemporary : addOrAdvance)(tx, name);
    await retireVersions(tx, [id]);
    const added = await tx
      .insert(libraryVersions)
      .values({
        ...contents,
        libraryId: id,
        version: latestVersion,
        name,
        sealedSecrets: sealSecrets(tenant, secrets),
        packId: pack.id,
        dictionaries,
        counts: countsOf(contents.library),
        createdBy: by,
      })
      .returning({ id: libraryVersions.id });
    await indexScripts(tx, only(added).id, scripts);
    const held = [pack.id, ...(dictionaries ?? []).map(({ objectId }) => objectId)];
    await tx.update(objects).set({ expiresAt: null }).where(inArray(objects.id, held));
    return { saved: { ...(await findLibrary(tx, id)), problems: contents.problems }, number };
  });
}
