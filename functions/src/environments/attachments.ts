import type { InputFile } from "@tarpon/shared/files";
import { discardUpload, readUpload } from "../files/files.ts";
import { FAILURE } from "../http/routing.ts";
import type { Tenant } from "../platform/platform.ts";

export const attachment = (type: string) => ({
  200: { description: "The file", content: { [type]: { schema: { type: "string", format: "binary" } as const } } },
  ...FAILURE,
});

export function asAttachment({ name, bytes }: InputFile, type: string): Response {
  const disposition = `attachment; filename="${name.replace(/[^\w.-]+/g, "_")}"`;
  return new Response(bytes as Uint8Array<ArrayBuffer>, {
    headers: { "content-type": type, "content-disposition": disposition },
  });
}

/** The upload holds secrets in the clear, so it goes as soon as they are sealed. */
export async function consumeUpload<T>(tenant: Tenant, uploadId: string, save: (file: InputFile) => Promise<T>) {
  const saved = await save(await readUpload(tenant, uploadId));
  await discardUpload(tenant, uploadId);
  return saved;
}
