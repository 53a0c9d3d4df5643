import { createHash } from "node:crypto";
import { type Outline, summaryOfRun } from "@tarpon/shared/contracts";
import { outlineIn, type RunTally, TALLY_FORMAT, tallyReport } from "@tarpon/shared/coverage";
import type { DictionarySet } from "@tarpon/shared/dictionary";
import { StoredReport } from "@tarpon/shared/report";
import { and, eq, isNull } from "drizzle-orm";
import { coverageOutlines, runCoverage, runs } from "../db/schema/index.ts";
import type { Tenant } from "../platform/platform.ts";
import { partsOfRun, READ_OPTIONS } from "../reports/reports.ts";
import { dictionarySetOf, type NamedFile } from "../runs/dictionary-sets.ts";
import type { DictionarySource } from "../runs/inputs.ts";
import { pinsOfRun } from "../runs/pins.ts";
import { casesOf, findRun } from "../runs/runs.ts";

const hashes = new WeakMap<Outline, string>();

function hashOf(outline: Outline): string {
  const hash = hashes.get(outline) ?? createHash("sha256").update(JSON.stringify(outline)).digest("base64url");
  hashes.set(outline, hash);
  return hash;
}

/** Counts finished runs from their reports, and keeps the tallies. Any run may be counted twice, even at once. */
export class RunCounter {
  private readonly storedOutlines = new Set<string>();
  /** Runs in a row mostly have the same ones. */
  private last?: { key: string; dictionaries: DictionarySet };

  /** `checkpoint` is called between pieces of work, and may throw to give up. */
  constructor(
    private readonly tenant: Tenant,
    private readonly checkpoint: () => void,
  ) {}

  async count(runId: string): Promise<void> {
    this.checkpoint();
    const { summary, pins } = await this.tenant.transaction(async (tx) => ({
      summary: summaryOfRun(await findRun(tx, runId), await casesOf(tx, runId)),
      pins: await pinsOfRun(tx, runId),
    }));
    const dictionaries = await this.dictionariesOf(pins.slice(1));
    const parts = await partsOfRun(this.tenant, runId);
    const outlines = new Map<string, Outline>();
    // A store that fails may recover. Any other fault lies in the report, and would come again.
    let mayPass = false;
    const giveUp = (error: unknown): never => {
      mayPass = true;
      throw error;
    };
    const source = { get: (key: string) => parts.get(key).catch(giveUp) };
    const checkpoint = () => {
      try {
        this.checkpoint();
      } catch (error) {
        giveUp(error);
      }
    };
    const outlineOf = (name: string) => {
      const outline = outlineIn(dictionaries, name);
      if (outline) outlines.set(name, outline);
      return outline;
    };
    const tally = await StoredReport.open(source, summary, READ_OPTIONS)
      .then((report) => tallyReport(report, { outlineOf, checkpoint }))
      .catch((error) => {
        if (mayPass) throw error;
        this.tenant.platform.logError(`counting the coverage of the run ${runId}`, error);
        return null;
      });
    await this.keep(runId, tally, outlines);
  }

  private async dictionariesOf(sources: DictionarySource[]): Promise<DictionarySet> {
    const key = JSON.stringify(sources.map(({ name, object }) => [name, object.id]));
    if (this.last?.key === key) return this.last.dictionaries;
    const files: NamedFile[] = [];
    for (const { name, object } of sources) {
      const bytes = await this.tenant.platform.storage.objects.get(object.key);
      if (bytes)
        files.push({ id: object.id, name, file: { name: object.name, bytes }, isChecked: object.kind === "file" });
    }
    this.last = { key, dictionaries: dictionarySetOf(files).dictionaries };
    return this.last.dictionaries;
  }

  private async keep(runId: string, tally: RunTally | null, outlines: Map<string, Outline>): Promise<void> {
    const fresh = [...outlines.values()].filter((outline) => !this.storedOutlines.has(hashOf(outline)));
    const named = [...outlines].map(([name, outline]): [string, string] => [name, hashOf(outline)]);
    await this.tenant.transaction(async (tx) => {
      for (const outline of fresh) {
        if (await tx.$count(coverageOutlines, eq(coverageOutlines.hash, hashOf(outline)))) continue;
        await tx
          .insert(coverageOutlines)
          .values({ hash: hashOf(outline), format: TALLY_FORMAT, outline })
          .onConflictDoNothing();
      }
      // If a cleanup came in between, parts or dictionaries may have been missing.
      const isWhole = and(eq(runs.id, runId), isNull(runs.reportRemovedAt));
      const [run] = await tx.select({ id: runs.id }).from(runs).where(isWhole).for("share");
      const size = JSON.stringify(tally).length;
      if (run) await tx.insert(runCoverage).values({ runId, tally, size, outlines: named }).onConflictDoNothing();
    });
    for (const outline of fresh) this.storedOutlines.add(hashOf(outline));
  }
}
