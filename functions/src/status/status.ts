import { API_PATH, type Health, type Status } from "@tarpon/shared/contracts";
import { objectKeys } from "@tarpon/shared/storage";
import { eq, sql } from "drizzle-orm";
import manifest from "../../package.json" with { type: "json" };
import { only } from "../db/database.ts";
import { appliedMigrations, EXPECTED_MIGRATIONS } from "../db/migrate.ts";
import { runners } from "../db/schema/index.ts";
import type { Platform, Tenant } from "../platform/platform.ts";

const PROBE_SECONDS = 8;
const NOTHING = "00000000-0000-0000-0000-000000000000";

/** The cause goes to the log alone, as it may name the operator's hosts. */
async function probe<Value>(platform: Platform, kind: string, ask: () => Promise<Value>) {
  const started = performance.now();
  const health = (problem: string | null): Health => {
    return { kind, healthy: problem === null, millis: Math.round(performance.now() - started), problem };
  };
  const silence = new Error(`It did not answer within ${PROBE_SECONDS} s.`);
  let timer: NodeJS.Timeout | undefined;
  const deadline = new Promise<never>((_, fail) => {
    timer = setTimeout(fail, PROBE_SECONDS * 1000, silence);
  });
  try {
    const value = await Promise.race([ask(), deadline]);
    return { value, health: health(null) };
  } catch (error) {
    platform.logError(`checking ${kind}`, error);
    return { health: health(error === silence ? silence.message : "It failed. The server's log has the cause.") };
  } finally {
    clearTimeout(timer);
  }
}

export const probeDatabase = (platform: Platform) =>
  probe(platform, "PostgreSQL", async () => {
    const { version } = only(
      await platform.database
        .select({ version: sql<string>`version` })
        .from(sql`current_setting('server_version') version`),
    );
    return { version, applied: await appliedMigrations(platform.database) };
  });

/** Each store is asked for something that does not exist, so a check changes nothing. */
export async function readStatus({ platform, workspaceId, transaction }: Tenant): Promise<Status> {
  const { storage, mailer } = platform;
  const [database, files, messages, queue, mail] = await Promise.all([
    probeDatabase(platform),
    probe(platform, "S3", () => storage.objects.get(objectKeys.file(workspaceId, NOTHING))),
    probe(platform, "DynamoDB", () =>
      storage.serviceState.read({ workspaceId, scope: NOTHING, service: "-", key: "-" }),
    ),
    probe(platform, "SQS", () => storage.doorbell.isInstalled({ workspaceId, runnerId: NOTHING })),
    probe(platform, mailer.transport, () => mailer.check()),
  ]);
  const stores = {
    database: database.health,
    files: files.health,
    messages: messages.health,
    queue: queue.health,
    mail: mail.health,
  };
  const schema = { expected: EXPECTED_MIGRATIONS, applied: database.value?.applied ?? null };
  return {
    healthy: Object.values(stores).every(({ healthy }) => healthy) && schema.applied === schema.expected,
    versions: {
      tarpon: manifest.version,
      api: API_PATH.replace("/api/", ""),
      node: process.versions.node,
      postgres: database.value?.version ?? null,
      runners: await transaction((tx) =>
        tx
          .select({ name: runners.name, version: runners.version })
          .from(runners)
          .where(eq(runners.isTemporary, false))
          .orderBy(runners.name),
      ),
    },
    schema,
    stores,
  };
}
