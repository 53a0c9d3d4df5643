import { type InputFile, inMegabytes } from "@tarpon/shared/files";
import { ApiError, asApiError } from "../http/errors.ts";
import type { Tenant } from "../platform/platform.ts";
import { findUploads, readObject, sizeOf } from "./files.ts";

/** Uploads lie unsealed, so they go once `use` has taken them or found them faulty. Any other failure may be retried. */
export async function consumeUploads<T>(
  tenant: Tenant,
  ids: string[],
  limit: { what: string; bytes: number },
  use: (files: InputFile[]) => Promise<T>,
) {
  const uploads = await findUploads(tenant, ids);
  const discard = () => Promise.all(uploads.map(({ key }) => tenant.platform.storage.objects.remove(key)));
  if (sizeOf(uploads) > limit.bytes) {
    await discard();
    throw new ApiError("limit_reached", `${limit.what} may take ${inMegabytes(limit.bytes)} together.`);
  }
  const files = await Promise.all(uploads.map((upload) => readObject(tenant, upload)));
  const result = await use(files).catch(async (error) => {
    if (asApiError(error)?.code === "invalid_input") await discard();
    throw error;
  });
  // The change is made, and the sweeper removes what is left.
  await discard().catch((error) => tenant.platform.logError("discarding an upload", error));
  return result;
}
