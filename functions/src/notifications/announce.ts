import { randomUUID } from "node:crypto";
import type { Sql } from "../db/database.ts";
import { outbox } from "../db/schema/index.ts";
import { type Action, type BigButtonName, type Completion, type ListResult, type News, tabulate } from "./news.ts";

// Each of these is called in the tenant's transaction that makes the news true, so the two commit together.

export async function announce(tx: Sql, subjectId: string, { type, payload }: News): Promise<void> {
  await tx.insert(outbox).values({ type, subjectId, payload }).onConflictDoNothing();
}

/** A Big Button has ended, in whatever way. `lists` are all of its lists. A second call adds nothing. */
export const announceCompletion = (tx: Sql, bigButton: BigButtonName, completion: Completion, lists: ListResult[]) =>
  announce(tx, bigButton.id, {
    type: "big_button.finished",
    payload: { format: 1, bigButton, ...completion, ...tabulate(lists) },
  });

/** A library's `send_email` or `interrupt` has fired. `list` is the one that the row is, or is in. */
export const announceAction = (tx: Sql, bigButton: BigButtonName, action: Action, list: ListResult) =>
  announce(tx, randomUUID(), {
    type: "big_button.action",
    // Scripts that still wait for their turn have not failed.
    payload: {
      format: 1,
      bigButton,
      ...action,
      ...tabulate([{ ...list, scripts: list.scripts.filter(({ status }) => status) }]),
    },
  });
