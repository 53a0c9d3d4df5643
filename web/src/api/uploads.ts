import { MAX_UPLOAD_BYTES } from "@tarpon/shared/contracts";
import { formatSize } from "@/ui/format.ts";
import { api, bodyOf, request } from "./client.ts";

export function checkUploadSize(file: File): void {
  if (file.size > MAX_UPLOAD_BYTES) {
    throw new Error(`The file is ${formatSize(file.size)}, and the limit is ${formatSize(MAX_UPLOAD_BYTES)}.`);
  }
}

/** Sends a file to the store, and gives the id by which other routes take it. */
export async function upload(file: File): Promise<string> {
  checkUploadSize(file);
  const bytes = await file.arrayBuffer().catch(() => {
    throw new Error("It cannot be read as a file. If it is a folder, choose the files in it.");
  });
  const { id, url } = await bodyOf(api.uploads.$post({ json: { fileName: file.name, size: bytes.byteLength } }));
  await request(url, { method: "PUT", body: bytes });
  return id;
}
