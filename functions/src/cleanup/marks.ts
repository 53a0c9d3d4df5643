import { lt } from "drizzle-orm";
import { removeMarks } from "../analysis/marks.ts";
import { marks } from "../db/schema/index.ts";
import type { Cleaner } from "./request.ts";

/** In one batch, since each batch retrains the model and a workspace's marks are few. */
export const cleanMarks: Cleaner = async function* ({ tenant }, cutoff) {
  yield await removeMarks(tenant, lt(marks.markedAt, cutoff));
};
