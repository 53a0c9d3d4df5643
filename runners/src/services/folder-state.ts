import { mkdir, readFile, rename, rm, writeFile } from "node:fs/promises";
import { join } from "node:path";
import type { ServiceState } from "./service.ts";

const FORMAT_FOLDER = "v1";

/** Safe on any file system, those that ignore case included. */
const fileName = (name: string) => name.replace(/[^a-z\d-]/g, (unit) => `_${unit.charCodeAt(0).toString(16)}_`);

/** Keeps each value of a service as a file, replaced whole so that a crash leaves the old one or the new. */
export function stateInFolder(root: string, service: string): ServiceState {
  const folder = join(root, FORMAT_FOLDER, fileName(service));
  const pathOf = (key: string) => join(folder, fileName(key));
  let writes = 0;
  return {
    read: (key) =>
      readFile(pathOf(key), "utf8").catch((error: NodeJS.ErrnoException) => {
        if (error.code === "ENOENT") return undefined;
        throw error;
      }),
    async write(key, value) {
      const draft = `${pathOf(key)}.${process.pid}.${writes++}`;
      await mkdir(folder, { recursive: true, mode: 0o700 });
      await writeFile(draft, value);
      await rename(draft, pathOf(key));
    },
    remove: (key) => rm(pathOf(key), { force: true }),
  };
}
