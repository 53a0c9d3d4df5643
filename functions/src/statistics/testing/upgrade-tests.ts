import { randomUUID } from "node:crypto";
import { flakyQuerySchema, runHistoryQuerySchema } from "@tarpon/shared/contracts";
import { sql } from "drizzle-orm";
import { expect, onTestFinished, test } from "vitest";
import { connectToDatabase } from "../../../../cli/src/stack/database.ts";
import { inWorkspace } from "../../db/database.ts";
import { migrate } from "../../db/migrate.ts";
import migrations from "../../db/migrations.json" with { type: "json" };
import { listTags } from "../../tags/tags.ts";
import { rankBugs } from "../bugs.ts";
import { readCasesOfRun, readHistory } from "../history.ts";
import { pageOf } from "../ranking.ts";
import { rankFlaky, rankNewlyFailing } from "../verdict-changes.ts";
import { inAnyOrder, rounded, runOf } from "./asking.ts";
import { madeUpRuns } from "./made-up-runs.ts";
import * as naive from "./naive.ts";
import { storeRuns } from "./seeding.ts";

const FIRST_RELEASE = migrations.slice(0, 4);
const ALL = { limit: 1000 };

const asReleased = (run) => ({ ...run, cases: run.cases.map(({ repeat: _, failedRows: __, ...summary }) => summary) });

/** On PostgreSQL, whose owner is bound by row-level security while it migrates. */
export function upgradeTests(platform) {
  test("the runs that the first release stored come into the statistics", async () => {
    const { host } = new URL(platform.postgres.url);
    const server = await connectToDatabase(`postgres://postgres@${host}/postgres`, () => {});
    await server.database.execute(sql`create database released owner tarpon`).finally(server.close);
    const { database, close } = await connectToDatabase(`postgres://tarpon@${host}/released`, () => {});
    onTestFinished(close);
    await migrate(database, FIRST_RELEASE);

    const pasts = [3, 4].map((seed) =>
      [...madeUpRuns({ matrices: 2, days: 15, cases: 5, trouble: 12, seed })].filter(({ range }) => !range),
    );
    pasts[0].push(runOf("odd.csv", [{ verdict: "F", id: "a\0", description: "\ud800" }]));
    const workspaces = pasts.map(() => randomUUID());
    for (const [index, id] of workspaces.entries()) {
      await inWorkspace(database, id, async (tx) => {
        await tx.execute(sql`insert into workspaces (id, name) values (${id}, 'Old')`);
        const stored = [...pasts[index].map(asReleased), runOf("unfinished.csv", "P", { tags: ["queued"] })];
        await storeRuns(tx, stored);
        await tx.execute(
          sql`update runs set state = 'RUNNING', status = 'NONE', finished_at = null where matrix_name = 'unfinished.csv'`,
        );
        for (const [position, run] of pasts[index].entries())
          Object.assign(run, { id: stored[position].id, number: position + 1 });
      });
    }
    await migrate(database);

    for (const [index, runs] of pasts.entries()) {
      await inWorkspace(database, workspaces[index], async (tx) => {
        const itemsOf = async (ranking) => (await pageOf(tx, ranking, ALL)).items;
        expect(rounded((await readHistory(tx, runHistoryQuerySchema.parse({}))).totals)).toEqual(
          rounded(naive.totalsOf(runs)),
        );
        expect((await listTags(tx, ALL)).items.map(({ name }) => name).sort()).toEqual(
          [...new Set(["queued", ...runs.flatMap(({ tags }) => tags)])].sort(),
        );
        expect(inAnyOrder((await itemsOf(rankBugs({}))).map(({ key: _, ...bug }) => bug))).toEqual(
          inAnyOrder(naive.bugsOf(runs)),
        );
        const flaky = (await itemsOf(rankFlaky(flakyQuerySchema.parse({})))).map(({ lastFailure }) =>
          naive.placeOf(lastFailure),
        );
        expect(flaky.sort()).toEqual(
          naive
            .flakyOf(runs, {})
            .map(({ lastFailure }) => lastFailure)
            .sort(),
        );
        const failing = await itemsOf(rankNewlyFailing({}));
        expect(failing.map(({ firstFailure }) => naive.placeOf(firstFailure)).sort()).toEqual(
          naive
            .newlyFailingOf(runs, {})
            .map(({ firstFailure }) => firstFailure)
            .sort(),
        );
        expect(Math.min(flaky.length, failing.length)).toBeGreaterThan(0);
        const [failed] = (await readCasesOfRun(tx, failing[0].firstFailure.run.id, { ...ALL, order: "failedOnly" }))
          .items;
        expect(failed.failedRows).toEqual([
          { row: expect.any(Number), action: "receive", status: "FAILED", reason: failed.reason },
        ]);
      });
    }
  });
}
