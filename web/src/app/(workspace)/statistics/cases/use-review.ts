import { useMutation, useMutationState } from "@tanstack/react-query";
import type { CaseRun, NewReview } from "@tarpon/shared/contracts";
import { api, bodyOf } from "@/api/client.ts";
import { toast } from "@/ui/toasts.tsx";
import { nameOfCase } from "./cells.tsx";

/** A save outlives its panel, so what could not be saved is there again when the case is reopened. */
export function useReview(of: CaseRun) {
  const param = { id: of.run.id, order: String(of.order) };
  const mutationKey = ["review", param];
  const { mutate: save } = useMutation({
    mutationKey,
    mutationFn: (json: NewReview) => bodyOf(api.runs[":id"].cases[":order"].review.$put({ param, json })),
    // One after another, or an earlier save could overtake a later one.
    scope: { id: JSON.stringify(mutationKey) },
    gcTime: Number.POSITIVE_INFINITY,
    meta: { showsError: true },
    onError: ({ message }) => toast.failed(`The review of ${nameOfCase(of)} was not saved. ${message}`),
  });
  const last = useMutationState({ filters: { mutationKey } }).at(-1);
  const { userStatus = null, comment = "", fixRevision = "" } = of.review ?? {};
  const unsaved = last?.status === "success" ? undefined : (last?.variables as NewReview | undefined);
  return { review: unsaved ?? { userStatus, comment, fixRevision }, status: last?.status, save };
}
