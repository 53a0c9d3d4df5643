import { MAX_NAME_LENGTH } from "@tarpon/shared/contracts";
import {
  type DictionaryFormat,
  type Draft,
  formatOfFile,
  nameOfCopy,
  toIdentifier,
} from "@tarpon/shared/dictionary/editing";
import { api, bodyOf } from "@/api/client.ts";
import { upload } from "@/api/uploads.ts";
import { dictionaryWork } from "@/features/dictionaries/loading.ts";
import { download } from "@/ui/download.ts";

interface Target {
  name: string;
  fileName: string;
  /** Without it, the file follows whatever version is the latest. */
  baseVersion?: number;
}

export async function saveFile(content: BlobPart, { name, fileName, baseVersion }: Target) {
  const uploadId = await upload(new File([content], fileName));
  return bodyOf(api.dictionaries.$post({ json: { uploadId, name, baseVersion } }));
}

export const saveDraft = async (draft: Draft, target: Target) =>
  saveFile(await dictionaryWork("write", draft, formatOfFile(target.fileName)), target);

/** The copy gets a root name of its own, or it would answer in place of the original. */
export const saveCopy = (draft: Draft, name: string, format: DictionaryFormat) =>
  saveDraft(
    { ...draft, name: nameOfCopy(draft.name, name) },
    { name, fileName: `${toIdentifier(name).slice(0, MAX_NAME_LENGTH - ".yaml".length)}.${format}`, baseVersion: 0 },
  );

export async function exportDraft(draft: Draft, name: string, format: DictionaryFormat): Promise<void> {
  download(new Blob([await dictionaryWork("write", draft, format)]), `${name}.${format}`);
}
