import { useMutation } from "@tanstack/react-query";
import type { StoredDocument } from "@tarpon/shared/contracts";
import { SHEET_FORMATS, type SheetFormat } from "@tarpon/shared/matrix/draft";
import type { Problem } from "@tarpon/shared/problems";
import { useState } from "react";
import { api, bodyOf } from "@/api/client.ts";
import { problemsOf, statusOf } from "@/api/errors.ts";
import { upload } from "@/api/uploads.ts";
import { toast } from "@/ui/toasts.tsx";
import { assistant, assistantFor } from "../assistant/client.ts";
import type { OpenedMatrix } from "../open-matrix.ts";
import { fetchLatestIfAny } from "../queries.ts";
import type { EditorStore } from "../state/store.ts";

/** What the user has said so far about one save. */
export interface SaveChoices {
  /** Make another matrix. */
  asCopy?: boolean;
  name?: string;
  format?: SheetFormat;
  /** Losing what the file held beyond its cells is accepted. */
  rewrites?: boolean;
  /** The version that someone else saved, and that this one is to follow; 0 when the matrix was deleted. */
  over?: number;
  onSaved?(saved: StoredDocument): void;
}

/** What a save has to ask before it can go on. */
export type Question =
  | { about: "name" }
  | { about: "damage"; problems: Problem[] }
  | { about: "rewrite"; format: SheetFormat; problems: Problem[]; isPossible: boolean }
  | { about: "conflict"; latest: StoredDocument | null }
  | { about: "failure"; error: Error };

/** What the draft was last opened from or saved as. */
export type Base = Pick<OpenedMatrix, "stored" | "format" | "latestVersion" | "file" | "encoding" | "warnings">;

const EXTENSION = /\.(csv|xlsx|xls|json|ya?ml)$/i;

export const withFormat = (name: string, format: SheetFormat) => `${name.replace(EXTENSION, "")}.${format}`;

function formatOfName(name: string): SheetFormat | undefined {
  const extension = EXTENSION.exec(name)?.[1]?.toLowerCase().replace("yml", "yaml");
  return SHEET_FORMATS.find((format) => format === extension);
}

export async function saveFile(file: File, name: string, baseVersion: number): Promise<StoredDocument> {
  return bodyOf(api.matrices.$post({ json: { uploadId: await upload(file), name, baseVersion } }));
}

export const asFile = (bytes: Uint8Array, name: string) => new File([bytes as Uint8Array<ArrayBuffer>], name);

export function useSaving(store: EditorStore, opened: OpenedMatrix, onSaved: (id: string) => void) {
  const [base, setBase] = useState<Base>(opened);
  const [asking, setAsking] = useState<{ question: Question; choices: SaveChoices }>();

  async function bytesToSave(
    fileName: string,
    format: SheetFormat,
    choices: SaveChoices,
  ): Promise<Uint8Array | Question> {
    const { draft } = store;
    const { file, encoding } = base;
    if (file && draft === opened.draft && format === base.format && !encoding) return file.bytes;
    const damage = await assistantFor(draft)("hiddenDamage");
    if (damage.length > 0) return { about: "damage", problems: damage };
    try {
      const { bytes, losses } = await assistantFor(draft)("write", fileName, format);
      const dropsMore = async () => file && !encoding && !choices.name && !(await assistant("holdsOnlyCells", file));
      if (choices.rewrites || !(losses.length > 0 || (await dropsMore()))) return bytes;
      return {
        about: "rewrite",
        format,
        problems: [...losses, ...(format === "csv" ? base.warnings : [])],
        isPossible: true,
      };
    } catch (error) {
      if (format === "csv" || problemsOf(error).length === 0) throw error;
      return { about: "rewrite", format, problems: problemsOf(error), isPossible: false };
    }
  }

  async function attempt(choices: SaveChoices): Promise<Question | undefined> {
    store.settle();
    const { draft } = store;
    const own = choices.asCopy ? undefined : base.stored;
    const given = own ? own.fileName : choices.name;
    if (!given) return { about: "name" };
    const format = choices.format ?? (own ? base.format : (formatOfName(given) ?? base.format));
    const fileName = format === (own ? base.format : formatOfName(given)) ? given : withFormat(given, format);
    const bytes = await bytesToSave(fileName, format, choices);
    if (!(bytes instanceof Uint8Array)) return bytes;

    // A matrix is saved by its name, which may have changed.
    const latest = own && (await fetchLatestIfAny(own.id));
    const follows = own ? (choices.over ?? base.latestVersion) : 0;
    if (latest !== undefined && (latest?.version ?? 0) !== follows) return { about: "conflict", latest };
    const name = latest?.name ?? own?.name ?? fileName;
    let stored: StoredDocument;
    try {
      stored = await saveFile(asFile(bytes, fileName), name, follows);
    } catch (error) {
      if (statusOf(error) !== 409) throw error;
      if (latest) return { about: "conflict", latest: await fetchLatestIfAny(latest.id) };
      throw new Error(`There is already a test script named ${name}. Choose another name.`);
    }
    const kept = bytes === base.file?.bytes ? base : { warnings: [] };
    setBase({ ...kept, stored, format, latestVersion: stored.version });
    store.set({ saved: draft });
    onSaved(stored.id);
    if (choices.onSaved) choices.onSaved(stored);
    else toast.done(own ? `Saved version ${stored.version}.` : `Saved as ${stored.name}.`);
    return undefined;
  }

  const saving = useMutation({
    mutationFn: attempt,
    meta: { showsError: true },
    onSuccess: (question, choices) => setAsking(question && { question, choices }),
    onError(error, choices) {
      // The form that asks for a name shows its own failure.
      if (asking?.question.about !== "name") setAsking({ question: { about: "failure", error }, choices });
    },
  });

  return {
    base,
    asking,
    isSaving: saving.isPending,
    save(choices: SaveChoices = {}) {
      if (!saving.isPending) saving.mutate(choices);
    },
    saveNamed: (name: string) => saving.mutateAsync({ ...asking?.choices, name }),
    cancel: () => setAsking(undefined),
  };
}

export type Saving = ReturnType<typeof useSaving>;
