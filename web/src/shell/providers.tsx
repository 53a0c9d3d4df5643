"use client";

import { MutationCache, QueryCache, QueryClient, QueryClientProvider } from "@tanstack/react-query";
import { type ReactNode, useState } from "react";
import { statusOf } from "@/api/errors.ts";
import { meQuery } from "@/api/queries.ts";
import { Toasts, toast } from "@/ui/toasts.tsx";

function createQueryClient(): QueryClient {
  const client: QueryClient = new QueryClient({
    // The browser's idea of being offline says nothing of a server on the same machine.
    defaultOptions: {
      queries: { networkMode: "always", retry: (failures, error) => failures < 2 && statusOf(error) === 0 },
      mutations: { networkMode: "always" },
    },
    queryCache: new QueryCache({
      onError(error, { queryKey }) {
        // The shell leaves for the sign-in page once its own query confirms that the session has ended.
        if (statusOf(error) === 401 && queryKey[0] !== meQuery.queryKey[0]) client.invalidateQueries(meQuery);
      },
    }),
    mutationCache: new MutationCache({
      // The next deed may well mend an earlier failure, whose toast would then be untrue.
      onMutate: toast.clearFailures,
      onError(error, _variables, _result, mutation) {
        if (!mutation.meta?.showsError) toast.failed(error.message);
      },
      onSettled: () => void client.invalidateQueries(),
    }),
  });
  return client;
}

export function Providers({ children }: { children: ReactNode }) {
  const [client] = useState(createQueryClient);
  return (
    <QueryClientProvider client={client}>
      {/* A stacking context of its own, so that menus and dialogs are always above the page. */}
      <div className="isolate">{children}</div>
      <Toasts />
    </QueryClientProvider>
  );
}
