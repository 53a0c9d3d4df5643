import { patiently } from "@tarpon/shared/client";
import { type CaseSummary, ReportPartWriter, type RunEvent, type RunListener } from "@tarpon/shared/report";
import { z } from "zod";
import { captureInParts } from "../capture/index.ts";
import { fastGzip } from "../report/index.ts";
import type { Lease } from "./lease.ts";
import type { RunMessages } from "./messages/index.ts";
import type { Session } from "./session.ts";

const partAnswer = z.object({ key: z.string() });

/** Sends a run's events where they are kept: messages to DynamoDB, report parts to S3, then cases to the API. */
export class Recording implements RunListener {
  /** Its failure is a warning, and must not shorten the report's patience. */
  readonly captureStore = captureInParts((name, bytes) => this.put(name, bytes, this.session.leaseMillis));
  private readonly report: ReportPartWriter;
  /** An amended case is sent again. */
  private readonly finished: CaseSummary[] = [];
  private hasStoreFailed = false;

  constructor(
    private readonly session: Session,
    private readonly lease: Lease,
    private readonly messages: RunMessages,
  ) {
    this.report = new ReportPartWriter({ put: (name, bytes) => this.putPart(name, bytes) }, { gzip: fastGzip });
  }

  onEvent(event: RunEvent): void {
    this.report.onEvent(event);
    if (event.type === "message" && !event.recalled) this.messages.add(event.message, event.persist);
    else if (event.type === "caseStarted") this.lease.caseStarted(event.case);
    else if (event.type === "caseFinished" || event.type === "caseAmended") this.finished.push(event.case);
  }

  async settle(): Promise<void> {
    const cases = this.finished.splice(0);
    const results = await Promise.allSettled([this.report.settle(), this.messages.settle()]);
    // A verdict is kept even when its details could not be.
    this.lease.casesFinished(cases);
    for (const result of results) if (result.status === "rejected") throw result.reason;
  }

  private async putPart(name: string, bytes: Uint8Array): Promise<void> {
    await this.put(name, bytes, this.hasStoreFailed ? 0 : this.session.leaseMillis).catch((error) => {
      this.hasStoreFailed = true;
      throw error;
    });
  }

  private async put(name: string, bytes: Uint8Array, patienceMillis: number): Promise<void> {
    const { key } = await this.lease.call("parts", { name, size: bytes.length }, partAnswer);
    await patiently(patienceMillis, () => this.session.storage.objects.put(key, bytes));
  }
}
