import type { Library } from "./model.ts";
import { fillPlaceholders, type Placeholders } from "./placeholders.ts";

const LONGEST_NAME = 60;
const DEVICE_OF_WINDOWS = /^(con|prn|aux|nul|com\d|lpt\d)(\.|$)/i;

/** A name that every file system takes, and that cannot lead out of its folder. */
function folderName(wanted: string): string {
  const name = Array.from(wanted.replace(/[\p{C}<>:"/\\|?*]/gu, "_"))
    .slice(0, LONGEST_NAME)
    .join("")
    .replace(/^[. ]|[. ]$/g, "_");
  return !name || DEVICE_OF_WINDOWS.test(name) ? `_${name}` : name;
}

function folderNamer(reserved: readonly string[] = []): (wanted: string, line: number) => string {
  const taken = new Set(reserved);
  const keyOf = (name: string) => name.normalize().toLowerCase();
  return (wanted, line) => {
    let name = folderName(wanted);
    while (taken.has(keyOf(name))) name = `${name}_${line}`;
    taken.add(keyOf(name));
    return name;
  };
}

/** What lies beside the report folders. */
const TOP_FILES = ["bb_report.csv", "junit.xml", "index.html"];

/** By each script's line, a folder of its own: `Reports Folder/list/script`. A repeated name gains its line's number. */
export function reportFolders(
  { reportsFolder, scriptLists }: Pick<Library, "reportsFolder"> & { scriptLists: readonly NamedList[] },
  placeholders: Placeholders,
): Map<number, string> {
  const steps = fillPlaceholders(reportsFolder, placeholders).split(/[\\/]/);
  const base = steps.filter((step) => step && step !== ".").map((step) => folderNamer(TOP_FILES)(step, 0));
  const nameList = folderNamer(TOP_FILES);
  return new Map(
    scriptLists.flatMap((list) => {
      const [folder, nameScript] = [nameList(list.name, list.line), folderNamer()];
      return list.scripts.map(({ name, line }) => [line, [...base, folder, nameScript(name, line)].join("/")] as const);
    }),
  );
}

interface NamedList {
  line: number;
  name: string;
  scripts: readonly { line: number; name: string }[];
}
