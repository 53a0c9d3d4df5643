import { type RankingModel, rankingModelSchema, train } from "@tarpon/shared/analysis";
import type { Ranking } from "@tarpon/shared/contracts";
import { count, countDistinct } from "drizzle-orm";
import { NOW, only, type Sql } from "../db/database.ts";
import { marks, rankingModels } from "../db/schema/index.ts";
import type { Tenant } from "../platform/platform.ts";

/** Undefined without marks, and for a model that a later release stored. */
export async function readModel(tx: Sql): Promise<RankingModel | undefined> {
  const [row] = await tx.select({ model: rankingModels.model }).from(rankingModels);
  return rankingModelSchema.safeParse(row?.model).data;
}

/** Changes marks and retrains in one transaction, one change at a time. `change` gives the rows that it changed. */
export function changeMarks<Row>(tenant: Tenant, change: (tx: Sql) => Promise<Row[]>): Promise<Row[]> {
  return tenant.transaction(async (tx) => {
    await tx.insert(rankingModels).values({}).onConflictDoNothing();
    await tx.select({ at: rankingModels.trainedAt }).from(rankingModels).for("update");
    const changed = await change(tx);
    if (changed.length === 0) return changed;
    const rows = await tx.select({ example: marks.example }).from(marks).orderBy(marks.position);
    const model = tenant.deadline.compute("Training", () => train(rows.map(({ example }) => example)));
    await tx.update(rankingModels).set(model.marks > 0 ? { model, trainedAt: NOW } : { model: null, trainedAt: null });
    return changed;
  });
}

export const describeRanking = (tenant: Tenant): Promise<Ranking> =>
  tenant.transaction(async (tx) => {
    const counts = only(await tx.select({ marks: count(), runs: countDistinct(marks.runId) }).from(marks));
    const [row] = await tx.select({ trainedAt: rankingModels.trainedAt }).from(rankingModels);
    return { ...counts, model: (await readModel(tx)) ?? null, trainedAt: row?.trainedAt?.toISOString() ?? null };
  });
