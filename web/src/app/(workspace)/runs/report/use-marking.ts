import { useQuery, useQueryClient } from "@tanstack/react-query";
import { RANKING_FORMAT, type RankingModel } from "@tarpon/shared/analysis";
import type { Marking } from "@tarpon/shared/report/viewer";
import { useMemo } from "react";
import { api, bodyOf } from "@/api/client.ts";
import { rankingQuery } from "@/api/queries.ts";
import { useMay } from "@/shell/role.ts";

const UNTRAINED: RankingModel = { format: RANKING_FORMAT, marks: 0, weights: {} };

/** Each is absent until it has come. The report does without them, in the order that its run gave. */
export function useMarking(id: string, hasFailures: boolean): { marking?: Marking; model?: RankingModel } {
  const client = useQueryClient();
  const mayMark = useMay("tester");
  const ranking = useQuery({ ...rankingQuery, enabled: hasFailures }).data;
  const stored = useQuery({
    queryKey: ["marks", id],
    queryFn: async () => (await bodyOf(api.runs[":id"].marks.$get({ param: { id } }))).marks,
    enabled: hasFailures,
  }).data;

  const marking = useMemo(() => {
    if (!stored) return undefined;
    const setMark: Marking["setMark"] = async ({ caseOrder, actionIndex }, messageId) => {
      const { mark } = api.runs[":id"].cases[":order"].actions[":action"];
      const param = { id, order: String(caseOrder), action: String(actionIndex) };
      await (messageId === undefined ? mark.$delete({ param }) : mark.$put({ param, json: { messageId } }));
      await Promise.all([
        client.invalidateQueries({ queryKey: ["marks", id] }),
        client.invalidateQueries(rankingQuery),
      ]);
    };
    const marks = stored.map(({ order, action, messageId, markedBy }) => ({
      caseOrder: order,
      actionIndex: action,
      messageId,
      by: markedBy,
    }));
    return { marks, setMark: mayMark ? setMark : undefined };
  }, [stored, mayMark, id, client]);
  return { marking, model: ranking && (ranking.model ?? UNTRAINED) };
}
