import { readFile } from "node:fs/promises";
import { basename } from "node:path";
import { fileURLToPath } from "node:url";

/** The comment with which the bundler begins each module, such as `// runners/src/engine/inbox.ts`. */
const MODULE_COMMENT = /^\/\/ (?:\.\.\/)*((?:[\w@.-]+\/)+[\w@.-]+\.[cm]?[jt]sx?)$/;

async function modulesIn(url: string): Promise<{ line: number; path: string }[]> {
  const text = await readFile(fileURLToPath(url), "utf8");
  return text.split("\n").flatMap((content, line) => {
    const path = content.startsWith("// ") ? MODULE_COMMENT.exec(content)?.[1] : undefined;
    return path ? [{ line, path: path.replace(/^.*node_modules\//, "") }] : [];
  });
}

/** Gives the way to name the source file of a place in a bundle. A profile counts lines from 0. */
export function sourceFinder(): (url: string, line: number) => Promise<string> {
  const files = new Map<string, ReturnType<typeof modulesIn>>();
  return async (url, line) => {
    if (!url.startsWith("file:")) return url;
    const modules = files.get(url) ?? modulesIn(url).catch(() => []);
    files.set(url, modules);
    return (await modules).findLast((module) => module.line <= line)?.path ?? `${basename(url)}:${line + 1}`;
  };
}
