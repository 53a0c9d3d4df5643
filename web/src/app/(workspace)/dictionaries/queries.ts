import { type QueryClient, queryOptions } from "@tanstack/react-query";
import type { StoredDocument } from "@tarpon/shared/contracts";
import { BUILT_IN_DICTIONARIES } from "@tarpon/shared/dictionary/editing";
import { allPages, api, bodyOf } from "@/api/client.ts";
import { dictionaryWork, type Origin, readOrigin } from "@/features/dictionaries/loading.ts";

/** Newest first. */
const listVersions = (id: string) =>
  allPages((query) => bodyOf(api.dictionaries[":id"].versions.$get({ param: { id }, query })));

export const versionsQuery = (id: string) =>
  queryOptions({ queryKey: ["dictionary-versions", id], queryFn: () => listVersions(id) });

export const openOrigin = (client: QueryClient, origin: Origin) =>
  readOrigin(client, origin, (source) => dictionaryWork("open", source));

/** As the editor's address gives it. */
export interface Address {
  id?: string;
  builtIn?: string;
  version?: string;
}

async function find({ id, builtIn, version }: Address): Promise<{ origin: Origin; latest?: StoredDocument }> {
  if (!id) {
    const origin = BUILT_IN_DICTIONARIES.find((name) => name === builtIn);
    if (!origin) throw new Error("The address names no dictionary.");
    return { origin };
  }
  const latest = await bodyOf(api.dictionaries[":id"].$get({ param: { id } }));
  const origin = version ? (await listVersions(id)).find((each) => String(each.version) === version) : latest;
  if (!origin) throw new Error(`${latest.name} has no version ${version}. Its latest is ${latest.version}.`);
  return { origin, latest };
}

async function open(client: QueryClient, address: Address) {
  const reading = find(address).then(async (found) => ({ ...found, ...(await openOrigin(client, found.origin)) }));
  const [opened] = await Promise.all([reading, dictionaryWork("start")]);
  return opened;
}
export type Opened = Awaited<ReturnType<typeof open>>;

/** Read once for as long as it is on the screen: from then on the editor holds the truth. */
export const openedQuery = (address: Address) =>
  queryOptions({
    queryKey: ["opened-dictionary", address],
    queryFn: ({ client }) => open(client, address),
    staleTime: "static",
    gcTime: 0,
    structuralSharing: false,
  });
