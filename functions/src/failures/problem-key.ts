import { createHash } from "node:crypto";
import { causeOf } from "@tarpon/shared/analysis";
import type { CaseSummary } from "@tarpon/shared/report";

/** Alike for the failed cases of one problem. A hash, as a signature is a runner's text and may not fit a column. */
export function problemKeyOf({ status, failure }: Pick<CaseSummary, "status" | "failure">): string | null {
  if (status !== "FAILED") return null;
  return createHash("sha256").update(causeOf(failure).signature).digest("base64url").slice(0, 16);
}
