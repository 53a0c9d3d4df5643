import { type FileEntry, type FileView, MAX_VIEWED_BYTES, type Page, type PageQuery } from "@tarpon/shared/contracts";
import { ApiError, found } from "../http/errors.ts";
import type { Tenant } from "../platform/platform.ts";
import { logsFolder } from "./log-folders.ts";
import { type FolderNode, isFolder, type TreeNode } from "./nodes.ts";
import { reportsFolder, reportsOnly } from "./report-folders.ts";
import { smallFolder } from "./small-folder.ts";

const UNMEASURED = { size: null, modifiedAt: null };

const rootFolder = (tenant: Tenant): FolderNode => ({
  ...smallFolder({ name: "files", ...UNMEASURED }, async () => [await logsFolder(tenant), await reportsFolder(tenant)]),
  async child(name) {
    if (name === "reports") return { ...UNMEASURED, ...reportsOnly(tenant) };
    return name === "logs" ? logsFolder(tenant) : undefined;
  },
});

const namesOf = (path: string) => path.split("/").filter(Boolean);

export async function findNode(tenant: Tenant, path: string): Promise<TreeNode> {
  let node: TreeNode = rootFolder(tenant);
  for (const name of namesOf(path)) node = found(isFolder(node) ? await node.child(name) : undefined, "file or folder");
  return node;
}

const present = (node: TreeNode, names: string[]): FileEntry => ({
  name: node.name,
  path: `/${names.join("/")}`,
  kind: isFolder(node) ? "folder" : "file",
  size: node.size,
  modifiedAt: node.modifiedAt?.toISOString() ?? null,
  runId: node.runId ?? null,
});

/** The top folder and `/reports` come without a size, which takes a pass over every run. */
export const findEntry = async (tenant: Tenant, path: string) => present(await findNode(tenant, path), namesOf(path));

export async function listFolder(tenant: Tenant, query: PageQuery & { path: string }): Promise<Page<FileEntry>> {
  const folder = await findNode(tenant, query.path);
  if (!isFolder(folder)) throw new ApiError("invalid_request", "path: names a file, and not a folder");
  const { items, nextCursor } = await folder.list(query);
  return { items: items.map((node) => present(node, [...namesOf(query.path), node.name])), nextCursor };
}

function textOf(bytes: Buffer, isWhole: boolean): string | null {
  // Excel's "Unicode text", which is full of zero bytes.
  const wide = { fffe: "utf-16le", feff: "utf-16be" }[bytes.toString("hex", 0, 2)];
  if (wide) return new TextDecoder(wide).decode(bytes, { stream: !isWhole });
  if (bytes.includes(0)) return null;
  try {
    // `stream` holds back a character that was cut in two.
    return new TextDecoder("utf-8", { fatal: true }).decode(bytes, { stream: !isWhole });
  } catch {
    return bytes.toString("latin1");
  }
}

/** The start of a file, inside JSON, so that no browser takes a user's text for a page. */
export async function viewFile(tenant: Tenant, path: string): Promise<FileView> {
  const file = await findNode(tenant, path);
  if (isFolder(file)) throw new ApiError("invalid_request", "path: names a folder, and not a file");
  const pieces: Buffer[] = [];
  let size = 0;
  for await (const piece of file.read()) {
    pieces.push(Buffer.from(piece));
    size += Buffer.byteLength(piece);
    if (size > MAX_VIEWED_BYTES) break;
  }
  const isWhole = size <= MAX_VIEWED_BYTES;
  return { text: textOf(Buffer.concat(pieces).subarray(0, MAX_VIEWED_BYTES), isWhole), isWhole };
}
