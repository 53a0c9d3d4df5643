import type { QueryClient } from "@tanstack/react-query";
import type { StoredDocument } from "@tarpon/shared/contracts";
import type { BuiltInName } from "@tarpon/shared/dictionary/editing";
import type { InputFile } from "@tarpon/shared/files";
import { api } from "@/api/client.ts";
import { dictionariesQuery } from "@/api/queries.ts";
import { paths } from "@/shell/paths.ts";
import { workerClient } from "../worker.ts";
import type { DictionaryWork, Source } from "./dictionary.worker.ts";

/** Reading, checking and writing a large dictionary would each stall the page. */
export const dictionaryWork = workerClient<DictionaryWork>(
  () => new Worker(new URL("./dictionary.worker.ts", import.meta.url)),
);

/** A built-in dictionary, or a version of one of the workspace's. */
export type Origin = BuiltInName | StoredDocument;

export const nameOf = (origin: Origin) => (typeof origin === "string" ? origin : origin.name);

export const editorHref = (origin: Origin, at?: string) =>
  paths.dictionary(typeof origin === "string" ? { builtIn: origin, at } : { id: origin.id, at });

/** Many times the size of FIXT.1.1. Larger files are not fetched just to learn that they are something else. */
const LARGEST_TRANSPORT_BYTES = 2 ** 20;

export const dictionaryFile = (client: QueryClient, { id, version, fileName }: StoredDocument): Promise<InputFile> =>
  client.fetchQuery({
    queryKey: ["dictionary-file", id, version],
    async queryFn() {
      const response = await api.dictionaries[":id"].file.$get({ param: { id }, query: { version } });
      return { name: fileName, bytes: new Uint8Array(await response.arrayBuffer()) };
    },
    staleTime: "static",
    gcTime: 10_000,
  });

type Reader<Read> = (source: Source) => Promise<Read>;

/** Reads it as a run would: a QuickFIX FIX 5 file is completed by the workspace's FIXT file, if there is one. */
export async function readFile<Read extends { usesTransport?: boolean }>(
  client: QueryClient,
  file: InputFile,
  read: Reader<Read>,
): Promise<Read> {
  const alone = await read({ file });
  if (!alone.usesTransport) return alone;
  const stored = await client.fetchQuery(dictionariesQuery);
  const others = stored.filter(({ fileName, size }) => fileName !== file.name && size <= LARGEST_TRANSPORT_BYTES);
  if (others.length === 0) return alone;
  return read({ file, neighbours: await Promise.all(others.map((other) => dictionaryFile(client, other))) });
}

export const readOrigin = async <Read extends { usesTransport?: boolean }>(
  client: QueryClient,
  origin: Origin,
  read: Reader<Read>,
) =>
  typeof origin === "string" ? read({ builtIn: origin }) : readFile(client, await dictionaryFile(client, origin), read);
