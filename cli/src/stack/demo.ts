import { randomInt } from "node:crypto";
import { existsSync } from "node:fs";
import { createServer } from "node:http";
import { relative, sep } from "node:path";
import type { DemoSource } from "@tarpon/functions/app";
import { readInputPath } from "../disk.ts";
import type { DataFolder } from "./data-folder.ts";
import { closeServer, listenOnLoopback } from "./servers.ts";

// Below the ports that systems hand to outgoing connections, so that one is still free on another day.
const FIRST_PORT = 20_000;
const PORTS = 10_000;

async function isFree(port: number): Promise<boolean> {
  const server = createServer();
  try {
    await listenOnLoopback(server, port);
  } catch {
    return false;
  }
  await closeServer(server);
  return true;
}

export const demoSource = (demoFolder: string, data: DataFolder): DemoSource => ({
  async files() {
    const files = existsSync(demoFolder) ? readInputPath(demoFolder) : [];
    return files.map(({ name, bytes }) => ({ name: relative(demoFolder, name).replaceAll(sep, "/"), bytes }));
  },

  /** Counts upwards, since a port that is free now may belong to a workspace whose demo is not running. */
  async choosePort() {
    for (let tries = 0; tries < PORTS; tries++) {
      const last = data.manifest.demoPort ?? FIRST_PORT + randomInt(PORTS);
      const demoPort = FIRST_PORT + ((last + 1 - FIRST_PORT) % PORTS);
      data.update({ demoPort });
      if (await isFree(demoPort)) return demoPort;
    }
    throw new Error(`No port from ${FIRST_PORT} to ${FIRST_PORT + PORTS - 1} is free for the demo.`);
  },
});
