import { formatCount } from "@tarpon/shared/report";

/** The files that a user has chosen, by their paths. */
export type Picked = ReadonlyMap<string, File>;

const MOST_FILES = 100_000;

// macOS writes accents as separate characters, and spreadsheets do not.
export const pickedOf = (files: readonly File[]): Picked =>
  new Map(files.map((file) => [(file.webkitRelativePath || file.name).normalize(), file]));

async function childrenOf(folder: FileSystemDirectoryEntry): Promise<FileSystemEntry[]> {
  const reader = folder.createReader();
  const children: FileSystemEntry[] = [];
  for (;;) {
    const batch = await new Promise<FileSystemEntry[]>((done, fail) => reader.readEntries(done, fail));
    if (batch.length === 0) return children;
    children.push(...batch);
  }
}

async function collect(entry: FileSystemEntry, into: Map<string, File>): Promise<void> {
  if (into.size >= MOST_FILES) throw new Error(`The folder has more than ${formatCount(MOST_FILES)} files.`);
  if (entry.isFile) {
    const file = await new Promise<File>((done, fail) => (entry as FileSystemFileEntry).file(done, fail));
    into.set(entry.fullPath.slice(1).normalize(), file);
  } else if (entry.name !== ".git") {
    await Promise.all((await childrenOf(entry as FileSystemDirectoryEntry)).map((child) => collect(child, into)));
  }
}

/** With all that is in its folders. Call it while the drop is being handled. */
export async function pickedOfDrop(files: readonly File[], { items }: DataTransfer): Promise<Picked> {
  const entries = [...items].flatMap((item) => item.webkitGetAsEntry() ?? []);
  if (!entries.some(({ isDirectory }) => isDirectory)) return pickedOf(files);
  const picked = new Map<string, File>();
  await Promise.all(entries.map((entry) => collect(entry, picked)));
  return picked;
}
