import { MAX_REQUEST_BYTES, type StatisticsExport } from "@tarpon/shared/contracts";
import { downloadUrl } from "../../files/files.ts";
import { ApiError } from "../../http/errors.ts";
import { storeDownload } from "../../jobs/turn.ts";
import type { Tenant } from "../../platform/platform.ts";
import { exportText, FILE_NAMES } from "./files.ts";

/** Leaves a request time to end within Lambda's 30 s. */
const MAX_SECONDS = 22;

async function* within(seconds: number, text: AsyncIterable<string>): AsyncGenerator<string> {
  const deadline = performance.now() + seconds * 1000;
  for await (const piece of text) {
    if (performance.now() > deadline) {
      const advice = "Ask for a shorter period, or start a job with POST /api/v1/statistics/exports.";
      throw new ApiError("too_large", `This export takes more than ${seconds} s. ${advice}`);
    }
    yield piece;
  }
}

/** For a caller that cannot wait for a job: the text, or a URL to redirect to if an answer could not carry it. */
export async function exportAtOnce(
  tenant: Tenant,
  request: StatisticsExport,
  { maxBytes = MAX_REQUEST_BYTES, maxSeconds = MAX_SECONDS } = {},
): Promise<{ name: string; contentType: string; text: string } | { url: string }> {
  const name = FILE_NAMES[request.view];
  const contentType = `${request.view === "junit" ? "application/xml" : "text/csv"}; charset=utf-8`;
  const pieces = within(maxSeconds, await exportText(tenant, request));
  let text = "";
  for (let bytes = 0; bytes <= maxBytes; ) {
    const next = await pieces.next();
    if (next.done) return { name, contentType, text };
    text += next.value;
    bytes += Buffer.byteLength(next.value);
  }
  async function* whole() {
    yield text;
    yield* pieces;
  }
  return { url: await downloadUrl(tenant, await storeDownload(tenant, name, whole()), { contentType }) };
}
