import { queryOptions } from "@tanstack/react-query";
import { type FoundMessage, MAX_PAGE_SIZE } from "@tarpon/shared/contracts";
import { formatMicros } from "@tarpon/shared/query";
import { api, bodyOf } from "@/api/client.ts";

/** A message in the page's address. Its time leads the search straight to it. */
export const addressOf = ({ at, key }: FoundMessage) => `${at}.${key}`;

/** Null when it is no longer stored. */
export const messageQuery = (address: string) =>
  queryOptions({
    queryKey: ["message", address],
    staleTime: "static",
    gcTime: 0,
    async queryFn({ signal }) {
      const [, at, key] = /^(\d{1,16})\.(.+)$/.exec(address) ?? [];
      if (!at) return null;
      const query = `msg_timestamp = '${formatMicros(Number(at))}'`;
      let cursor: string | undefined;
      do {
        const json = { query, cursor, limit: MAX_PAGE_SIZE };
        const page = await bodyOf(api.messages.search.$post({ json }, { init: { signal } }));
        const message = page.items.find((item) => item.key === key);
        if (message) return message;
        cursor = page.nextCursor ?? undefined;
      } while (cursor);
      return null;
    },
  });

export const glossaryQuery = (dictionary: string) =>
  queryOptions({
    queryKey: ["glossary", dictionary],
    queryFn: () => bodyOf(api.messages.glossary.$get({ query: { dictionary } })),
    staleTime: "static",
    gcTime: 0,
  });

/** The latest messages, for the words in them. */
export const sampleQuery = queryOptions({
  queryKey: ["message-sample"],
  queryFn: async () => (await bodyOf(api.messages.search.$post({ json: {} }))).items,
  staleTime: "static",
  gcTime: 0,
});
