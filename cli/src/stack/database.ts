import { existsSync, renameSync, rmSync } from "node:fs";
import { join } from "node:path";
import { setFlagsFromString } from "node:v8";
import { DRIZZLE_OPTIONS, type Sql } from "@tarpon/functions/db";
import { messageOf } from "@tarpon/shared/problems";
import { CommandError } from "../output.ts";

export interface OpenDatabase {
  database: Sql;
  close(): Promise<void>;
}

export async function openEmbeddedDatabase(dataFolder: string): Promise<OpenDatabase> {
  // By default V8 spends seconds optimising parts of Postgres that run only a few times.
  setFlagsFromString("--wasm-tiering-budget=500000000");
  const [{ PGlite }, { drizzle }] = await Promise.all([import("@electric-sql/pglite"), import("drizzle-orm/pglite")]);
  const path = join(dataFolder, "postgres");
  if (!existsSync(path)) {
    // Under another name until it is whole, so that a first start can be killed at any moment.
    const draft = `${path}.new`;
    rmSync(draft, { recursive: true, force: true });
    await (await PGlite.create(draft)).close();
    renameSync(draft, path);
  }
  const client = await PGlite.create(path).catch((error) => {
    throw new CommandError(`Cannot open the database in ${path}: ${messageOf(error)}`);
  });
  return { database: drizzle({ client, ...DRIZZLE_OPTIONS }), close: () => client.close() };
}

export async function connectToDatabase(url: string, logError: (error: unknown) => void): Promise<OpenDatabase> {
  const [{ default: pg }, { drizzle }] = await Promise.all([import("pg"), import("drizzle-orm/node-postgres")]);
  if (!/^postgres(ql)?:\/\//.test(url)) throw new CommandError("DATABASE_URL must start with postgres://.");
  const client = new pg.Pool({ connectionString: url, connectionTimeoutMillis: 10_000 });
  // A connection that the server drops would otherwise end the process. Its query fails by itself.
  client.on("error", logError).on("connect", (connection) => connection.on("error", () => {}));
  try {
    await client.query("select 1");
  } catch (error) {
    await client.end();
    throw new CommandError(`Cannot use the database that DATABASE_URL names: ${messageOf(error)}`);
  }
  return { database: drizzle({ client, ...DRIZZLE_OPTIONS }), close: () => client.end() };
}
