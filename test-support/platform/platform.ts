import { createHash, randomUUID } from "node:crypto";
import { cpSync, existsSync, mkdirSync, mkdtempSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { sql } from "drizzle-orm";
import { build } from "esbuild";
import { afterAll, afterEach, beforeAll, expect, onTestFinished } from "vitest";
import { openDataFolder } from "../../cli/src/stack/data-folder.ts";
import { openEmbeddedDatabase } from "../../cli/src/stack/database.ts";
import { startStack } from "../../cli/src/stack/index.ts";
import { screenRequests } from "../../cli/src/stack/servers.ts";
import { migrate } from "../../functions/src/db/index.ts";
import migrations from "../../functions/src/db/migrations.json" with { type: "json" };
import { connectToNeon } from "../../functions/src/neon/index.ts";
import lock from "../../package-lock.json" with { type: "json" };
import { projectRoot } from "../needs.ts";
import { startPostgres } from "../postgres.ts";
import { Caller } from "./caller.ts";

/** The runner, bundled from today's source, so that no earlier build is tested by mistake. */
async function bundleRunner() {
  const contents = `import { program } from "commander";
    import * as hosted from "./commands/hosted-runner.ts";
    import * as selfHosted from "./commands/runner.ts";
    for (const { register } of [hosted, selfHosted]) register(program);
    await program.parseAsync();`;
  const { outputFiles } = await build({
    stdin: { contents, resolveDir: join(projectRoot, "cli/src") },
    write: false,
    bundle: true,
    format: "esm",
    platform: "node",
    mainFields: ["module", "main"],
    banner: { js: `const require = (await import("node:module")).createRequire(import.meta.url);` },
  });
  return outputFiles[0].contents;
}

let runnerBundle: Promise<Uint8Array> | undefined;

async function writeRunner(folder) {
  const file = join(folder, "runner.mjs");
  runnerBundle ??= bundleRunner();
  writeFileSync(file, await runnerBundle);
  return file;
}

/** Making and migrating a database takes seconds, and copying one does not. */
export async function seedDataFolder(dataDir) {
  const { version } = lock.packages["node_modules/@electric-sql/pglite"];
  const schema = createHash("sha256").update(JSON.stringify(migrations)).digest("hex");
  const template = join(projectRoot, `node_modules/.cache/tarpon/pglite-${version}-${schema.slice(0, 12)}`);
  if (!existsSync(template)) {
    const draft = `${template}-${randomUUID()}`;
    mkdirSync(draft, { recursive: true });
    const { database, close } = await openEmbeddedDatabase(draft);
    await migrate(database);
    await close();
    // Another test file may have been quicker.
    if (existsSync(template)) rmSync(draft, { recursive: true });
    else renameSync(draft, template);
  }
  await (await openDataFolder(dataDir)).unlock();
  cpSync(template, dataDir, { recursive: true });
  return dataDir;
}

class TestPlatform {
  /** What the server has logged. A test that expects a fault takes it out; any that is left fails the test. */
  errors = [];
  stack;
  /** Node's arguments for a `tarpon` command that has `runner`. */
  command;
  private readonly screens = {};

  async start(options) {
    const logError = (doing, error) => this.errors.push(`${doing}: ${error?.cause?.message ?? error?.message}`);
    this.command = options.command;
    this.stack = await startStack({ ...options, logError });
    for (const [store, server] of Object.entries(this.stack.standIns.servers)) {
      screenRequests(server, (request, response, pass) =>
        this.screens[store] ? this.screens[store](request, response, pass) : pass(),
      );
    }
  }

  caller = (token = undefined) => new Caller(this.stack.url, token);

  /** The admin of a new workspace, signed in, with `email`, `password` and `workspaceId`. */
  async signUp() {
    const user = this.caller();
    const account = { email: `${randomUUID()}@example.com`, password: "correct horse" };
    const { workspace } = await user.post("/auth/sign-up", { name: "Ada", ...account });
    return Object.assign(user, account, { workspaceId: workspace.id });
  }

  /** Rows as the database's owner sees them: every workspace's. */
  query = async (text, ...values) => (await this.stack.platform.database.execute(sql(text, ...values))).rows;

  /** The workspace's hosted runner: its `id`, and its child `process` while it has one. */
  async runnerOf({ workspaceId }) {
    const [{ id }] = await this.query`select id from runners where workspace_id = ${workspaceId} and kind = 'hosted'`;
    return { id, process: this.stack.launcher.processOf(id) };
  }

  /** Starts no process for the workspace. Gives a promise of a caller with the token, for a test to play the runner. */
  playRunner({ workspaceId }) {
    const { platform } = this.stack;
    const { launcher } = platform;
    let issued: Promise<string> | undefined;
    return new Promise((summoned) => {
      platform.launcher = {
        ensureRunning: async (runner, issueToken) => {
          if (runner.workspaceId !== workspaceId) return launcher.ensureRunning(runner, issueToken);
          issued ??= issueToken();
          summoned(this.caller(await issued));
        },
      };
    });
  }

  /** Puts `screen(request, response, pass)` before "dynamodb", "sqs" or "s3", until the test ends or the result is called. */
  interfere(store, screen) {
    const mend = () => void delete this.screens[store];
    this.screens[store] = screen;
    onTestFinished(mend);
    return mend;
  }
}

/**
 * Runs the whole platform for a suite: the real API on a socket, the real stand-ins, and runners as child processes.
 * `postgres: true` takes Debian's PostgreSQL, through Neon's driver, in place of PGlite.
 * Other options are those of `startStack`.
 */
export function usePlatform({ postgres = false, ...options } = {}) {
  const platform = new TestPlatform();
  let [folder, server] = [];
  beforeAll(async () => {
    folder = mkdtempSync(join(tmpdir(), "tarpon-platform-"));
    const dataDir = join(folder, "data");
    if (postgres) server = await startPostgres();
    else await seedDataFolder(dataDir);
    Object.assign(platform, { dataDir, postgres: server });
    await platform.start({
      port: 0,
      dataDir,
      databaseUrl: server?.url,
      connect: connectToNeon,
      // Every test signs up, all from one address.
      rateLimits: { signUpsPerAddress: 10_000 },
      portalDir: join(folder, "web"),
      demoDir: join(projectRoot, "examples/demo"),
      command: [await writeRunner(folder)],
      sweepMillis: 500,
      ...options,
    });
  });
  afterEach(() => expect(platform.errors.splice(0)).toEqual([]));
  afterAll(async () => {
    await platform.stack?.stop();
    await server?.stop();
    rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
  });
  return platform;
}
