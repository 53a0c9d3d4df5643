import { basename } from "node:path";
import type { ApiClient } from "@tarpon/shared/client";
import { uploadSchema } from "@tarpon/shared/contracts";
import type { InputFile } from "@tarpon/shared/files";
import type { EnvironmentInputs } from "../inputs.ts";

export async function upload(api: ApiClient, { name, bytes }: InputFile): Promise<{ uploadId: string }> {
  const { id, url } = await api.post("/uploads", { fileName: basename(name), size: bytes.length }, uploadSchema);
  await api.upload(url, bytes);
  return { uploadId: id };
}

export async function uploadDictionaries(api: ApiClient, files: EnvironmentInputs["dictionaryFiles"]) {
  const dictionaries = [];
  for (const { file, name } of files) dictionaries.push({ ...(await upload(api, file)), name });
  return dictionaries;
}
