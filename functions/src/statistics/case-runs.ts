import { type CaseRun, caseRunSchema, type RunBrief, type UserStatus } from "@tarpon/shared/contracts";
import type { CaseSummary } from "@tarpon/shared/report";
import { sql } from "drizzle-orm";
import { z } from "zod";
import type { Sql } from "../db/database.ts";
import { integers, isoTime, rowsOf } from "../db/rows.ts";
import { RUN_BRIEF } from "./filter.ts";

/** Names a case run: its run's number and its order in the run. Views rank these, and read the text of one page. */
export type Place = readonly [run: number, order: number];

interface Row extends RunBrief {
  order: number;
  repeat: number;
  uncounted: boolean;
  summary: CaseSummary;
  userStatus: UserStatus | null;
  notes: { comment: string; fixRevision: string } | null;
  reviewedBy: string;
  reviewedAt: string;
}

const { shape } = caseRunSchema;

/** The parts of a summary that are stored as a runner sent them, and that an older one leaves out. */
const uncheckedSchema = z.object({
  failedActions: shape.failedActions.catch(0),
  failedRows: shape.failedRows.optional().catch(undefined),
  taggedActions: shape.taggedActions.catch(0),
  taggedRows: shape.taggedRows.catch([]),
  tags: shape.tags.catch([]),
  bugs: shape.bugs.catch([]),
  failure: z
    .object({ row: z.int().optional(), action: z.string().optional(), reason: z.string() })
    .optional()
    .catch(undefined),
});
const NONE = { failedActions: 0, taggedActions: 0, taggedRows: [], tags: [], bugs: [] };

function present(row: Row): CaseRun {
  const { id, number, matrix, environment, outcome, ranAt, order, repeat, uncounted, summary, notes } = row;
  const { failure, failedRows, ...details } = uncheckedSchema.parse({ ...NONE, ...summary });
  const { type, description, status, hash, startedAt, finishedAt, seconds } = summary;
  const firstFailed: CaseRun["failedRows"] =
    failure?.row !== undefined && failure.action
      ? [{ row: failure.row, action: failure.action, status: "FAILED", reason: failure.reason }]
      : [];
  return {
    run: { id, number, matrix, environment, outcome, ranAt },
    order,
    type,
    id: summary.id,
    repeat,
    description,
    status,
    uncounted,
    reason: failure?.reason ?? null,
    failedRows: failedRows ?? firstFailed,
    ...details,
    hash,
    startedAt,
    finishedAt,
    seconds,
    review: notes && { userStatus: row.userStatus, ...notes, by: row.reviewedBy, at: row.reviewedAt },
  };
}

/** Gives a way to look each of them up. One whose run has just been removed is null. */
export async function readCaseRuns(tx: Sql, places: readonly (Place | null)[]) {
  const wanted = places.filter((place) => place !== null);
  // `offset 0` keeps each a look-up by key, also where the planner has no statistics, as in the embedded database.
  const rows = await rowsOf<Row>(
    tx,
    sql`select ${RUN_BRIEF}, place."order", c.repeat, c.uncounted, stored.summary,
        review.user_status, review.notes, review.reviewed_by, ${isoTime(sql`review.reviewed_at`)} as reviewed_at
      from unnest(${integers(wanted.map(([run]) => run))}, ${integers(wanted.map(([, order]) => order))}) as place (run, "order"),
      lateral (select * from run_results where number = place.run offset 0) r,
      lateral (select * from case_results where run_number = place.run and "order" = place."order" offset 0) c,
      lateral (select summary from run_cases where run_id = r.run_id and "order" = place."order" offset 0) stored
      left join lateral (
        select * from case_reviews where run_number = place.run and "order" = place."order" offset 0
      ) review on true`,
  );
  const found = new Map(rows.map((row) => [`${row.number},${row.order}`, present(row)]));
  return (place: Place | null): CaseRun | null => (place && found.get(place.join())) ?? null;
}

export async function caseRunsAt(tx: Sql, rows: readonly { place: Place }[]): Promise<CaseRun[]> {
  const caseAt = await readCaseRuns(
    tx,
    rows.map(({ place }) => place),
  );
  return rows.flatMap(({ place }) => caseAt(place) ?? []);
}
