import type { Page, PageQuery } from "@tarpon/shared/contracts";

// The workspace's files are a view of what Postgres indexes: no path ever reaches a disk or a bucket.

interface NodeFacts {
  /** Safe in a path, and in a zip: see `safeName`. */
  name: string;
  size: number | null;
  modifiedAt: Date | null;
  runId?: string;
}

export interface FileNode extends NodeFacts {
  read(): AsyncIterable<string | Uint8Array>;
}

export interface FolderNode extends NodeFacts {
  list(query: PageQuery): Promise<Page<TreeNode>>;
  child(name: string): Promise<TreeNode | undefined>;
}

export type TreeNode = FileNode | FolderNode;

export const isFolder = (node: TreeNode): node is FolderNode => "list" in node;

/** Writes as `%2F` and so on whatever could leave a folder, or that some system refuses in a name. */
export const safeName = (name: string) =>
  name.replace(/[%/\\:*?"<>|\p{Cc}]|^\.|[. ]$/gu, (character) =>
    [...Buffer.from(character)].map((byte) => `%${byte.toString(16).toUpperCase().padStart(2, "0")}`).join(""),
  );

export function totalOf(nodes: Omit<NodeFacts, "name">[]): Omit<NodeFacts, "name"> {
  const latest = nodes.reduce((most, { modifiedAt }) => Math.max(most, modifiedAt?.getTime() ?? 0), 0);
  return { size: nodes.reduce((sum, { size }) => sum + (size ?? 0), 0), modifiedAt: latest ? new Date(latest) : null };
}
