import type { Job } from "@tarpon/shared/contracts";
import { Zip, ZipDeflate } from "fflate";
import { ApiError } from "../http/errors.ts";
import { addJob } from "../jobs/jobs.ts";
import type { JobHandler, Turn } from "../jobs/turn.ts";
import type { Tenant } from "../platform/platform.ts";
import { type FileNode, type FolderNode, isFolder } from "./nodes.ts";
import { findNode } from "./tree.ts";

/** The most that a zip holds without 64-bit records. */
const MAX_ZIPPED_FILES = 65_535;
const FOLDER_PAGE = 200;
/** A zip's dates lie between 1980 and 2099. */
const fitsZip = (time: Date) => time.getFullYear() >= 1980 && time.getFullYear() <= 2099;

export async function startDownload(tenant: Tenant, path: string): Promise<Job> {
  const description = `${path || "/"}${isFolder(await findNode(tenant, path)) ? ", as a zip" : ""}`;
  return tenant.transaction((tx) => addJob(tx, { kind: "download", description, request: { path } }));
}

async function* filesIn(folder: FolderNode, prefix: string): AsyncGenerator<[path: string, file: FileNode]> {
  for (let cursor: string | null = ""; cursor !== null; ) {
    const { items, nextCursor } = await folder.list({ limit: FOLDER_PAGE, cursor });
    for (const node of items) {
      if (isFolder(node)) yield* filesIn(node, `${prefix}${node.name}/`);
      else yield [prefix + node.name, node];
    }
    cursor = nextCursor;
  }
}

async function* zipOf(turn: Turn, folder: FolderNode): AsyncGenerator<Uint8Array> {
  const ready: Uint8Array[] = [];
  const zip = new Zip((error, bytes) => {
    if (error) throw error;
    ready.push(bytes);
  });
  for await (const [path, file] of filesIn(folder, `${folder.name}/`)) {
    if (turn.counts.files === MAX_ZIPPED_FILES) {
      throw new ApiError("too_large", `A zip may hold ${MAX_ZIPPED_FILES} files. Ask for a smaller folder.`);
    }
    const entry = new ZipDeflate(path, { level: 3 });
    if (file.modifiedAt && fitsZip(file.modifiedAt)) entry.mtime = file.modifiedAt;
    zip.add(entry);
    let size = 0;
    for await (const piece of file.read()) {
      size += Buffer.byteLength(piece);
      if (size >= 2 ** 32) throw new ApiError("too_large", `${path} is too big for a zip.`);
      entry.push(Buffer.from(piece));
      turn.checkTime();
      yield* ready.splice(0);
    }
    entry.push(new Uint8Array(0), true);
    turn.count("files", 1);
  }
  zip.end();
  yield* ready;
}

export const prepareDownload: JobHandler = async (turn) => {
  const node = await findNode(turn.tenant, (turn.request as { path: string }).path);
  return isFolder(node)
    ? turn.writeFile(`${node.name}.zip`, zipOf(turn, node))
    : turn.writeFile(node.name, node.read());
};
