import { z } from "zod";
import { readCursor, toPage } from "../http/paging.ts";
import type { FolderNode, TreeNode } from "./nodes.ts";

/** A folder whose children are few enough to fetch together. It lists them by name. */
export const smallFolder = (
  facts: Omit<FolderNode, "list" | "child">,
  children: () => Promise<TreeNode[]>,
): FolderNode => ({
  ...facts,
  async list(query) {
    const after = readCursor(query.cursor, z.string()) ?? "";
    const later = (await children()).filter(({ name }) => name > after).sort((a, b) => (a.name < b.name ? -1 : 1));
    return toPage(later, query, ({ name }) => name);
  },
  child: async (wanted) => (await children()).find(({ name }) => name === wanted),
});
