import type { Job } from "@tarpon/shared/contracts";
import { zipTraining } from "../analysis/training-zip.ts";
import { zipReports } from "../big-button/reports-zip.ts";
import { addJob } from "../jobs/jobs.ts";
import type { JobHandler, Turn } from "../jobs/turn.ts";
import type { Tenant } from "../platform/platform.ts";
import { type Rendering, renderInJob } from "../reports/rendering.ts";
import { type FileNode, type FolderNode, isFolder } from "./nodes.ts";
import { findNode } from "./tree.ts";
import { zipStream } from "./zip-stream.ts";

const FOLDER_PAGE = 200;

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

function zipOf(turn: Turn, folder: FolderNode): AsyncGenerator<Uint8Array> {
  async function* counted() {
    for await (const entry of filesIn(folder, `${folder.name}/`)) {
      yield entry;
      turn.count("files", 1);
    }
  }
  return zipStream(counted(), () => turn.checkTime());
}

export const prepareDownload: JobHandler = async (turn) => {
  const request = turn.request as { path: string } | { bigButtonId: string } | { training: true } | Rendering;
  if ("format" in request) return renderInJob(turn, request);
  if ("training" in request) return zipTraining(turn);
  if ("bigButtonId" in request) return zipReports(turn, request.bigButtonId);
  const node = await findNode(turn.tenant, request.path);
  return isFolder(node)
    ? turn.writeFile(`${node.name}.zip`, zipOf(turn, node))
    : turn.writeFile(node.name, node.read());
};
