import { randomBytes } from "node:crypto";
import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { isClutter } from "@tarpon/shared/files";
import { messageOf } from "@tarpon/shared/problems";
import { ClassicLevel } from "classic-level";
import { CommandError } from "../output.ts";

const FOLDER_FORMAT = 1;
const MANIFEST = "tarpon.json";
const LOCK = "lock";

interface Manifest {
  format: number;
  masterKey: string;
  /** The last port given to a demo. */
  demoPort?: number;
}

export interface DataFolder {
  path: string;
  readonly manifest: Readonly<Manifest>;
  update(change: Partial<Manifest>): void;
  unlock(): Promise<void>;
}

function refuseForeign(path: string): void {
  const isOurs = (name: string) =>
    name === LOCK || name === "lost+found" || name.startsWith(MANIFEST) || name.startsWith(".") || isClutter(name);
  const foreign = existsSync(join(path, MANIFEST)) ? undefined : readdirSync(path).find((name) => !isOurs(name));
  if (foreign === undefined) return;
  throw new CommandError(
    `${path} is not a Tarpon data folder: it holds ${foreign} and no ${MANIFEST}. Name an empty or a new one with --data-dir.`,
  );
}

/** LevelDB's lock is the system's own, so it goes with its process, however that ends. */
async function lock(path: string): Promise<ClassicLevel> {
  const holder = new ClassicLevel(join(path, LOCK));
  await holder.open().catch(({ cause }: { cause?: { code?: string } }) => {
    if (cause?.code !== "LEVEL_LOCKED") throw new CommandError(`Cannot lock ${path}: ${messageOf(cause)}`);
    throw new CommandError(
      `The data folder ${path} is in use by another Tarpon server. Stop that one, or name another folder with --data-dir.`,
    );
  });
  return holder;
}

function readManifest(file: string): Manifest {
  let manifest: Partial<Manifest> | null = null;
  try {
    manifest = JSON.parse(readFileSync(file, "utf8"));
  } catch (error) {
    if (!(error instanceof SyntaxError)) throw error;
  }
  const { format, masterKey, demoPort } = manifest ?? {};
  if (typeof format === "number" && format !== FOLDER_FORMAT) {
    throw new CommandError(`${file} has format ${format}, and this Tarpon reads ${FOLDER_FORMAT}. Use a newer Tarpon.`);
  }
  if (format === FOLDER_FORMAT && typeof masterKey === "string") return { format, masterKey, demoPort };
  throw new CommandError(`${file} is damaged. It holds the key to the stored secrets: restore it from a backup.`);
}

function writeManifest(file: string, manifest: Manifest): Manifest {
  writeFileSync(`${file}.new`, `${JSON.stringify(manifest)}\n`, { mode: 0o600, flush: true });
  renameSync(`${file}.new`, file);
  return manifest;
}

/** Makes the folder if need be, and holds it against other servers. */
export async function openDataFolder(given: string): Promise<DataFolder> {
  const path = resolve(given);
  try {
    mkdirSync(path, { recursive: true, mode: 0o700 });
  } catch (error) {
    throw new CommandError(`Cannot make the data folder ${path}: ${messageOf(error)}`);
  }
  refuseForeign(path);
  const holder = await lock(path);
  const file = join(path, MANIFEST);
  try {
    let manifest = existsSync(file)
      ? readManifest(file)
      : writeManifest(file, { format: FOLDER_FORMAT, masterKey: randomBytes(32).toString("base64url") });
    return {
      path,
      get manifest() {
        return manifest;
      },
      update(change) {
        manifest = writeManifest(file, { ...manifest, ...change });
      },
      unlock: () => holder.close(),
    };
  } catch (error) {
    await holder.close();
    throw error;
  }
}
