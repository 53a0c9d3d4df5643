import { neonConfig, Pool, type PoolClient } from "@neondatabase/serverless";
import { drizzle } from "drizzle-orm/neon-serverless";
import WebSocket from "ws";
import { DRIZZLE_OPTIONS, type Sql } from "../db/database.ts";

// Node 20 has no WebSocket of its own.
neonConfig.webSocketConstructor = WebSocket;

/** Over WebSocket, since Neon's HTTP mode has no interactive transactions, and every tenant's query is in one. */
export function connectToNeon(url: string, logError: (error: unknown) => void) {
  const client = new Pool({ connectionString: url, connectionTimeoutMillis: 10_000 });
  // A connection that the server drops would otherwise end the process. Its query fails by itself.
  client.on("error", logError).on("connect", (connection: PoolClient) => connection.on("error", () => {}));
  const database: Sql = drizzle({ client, ...DRIZZLE_OPTIONS });
  return { database, close: () => client.end() };
}
