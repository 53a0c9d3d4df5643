import { stemOf } from "../files/input-file.ts";
import { withCommas } from "../files/limits.ts";
import { RowCells } from "./cells.ts";
import { type Faults, quoted } from "./faults.ts";
import {
  MAX_LIBRARY_EXECUTORS,
  MAX_LIBRARY_LISTS,
  MAX_LIBRARY_SCRIPTS,
  MAX_LIBRARY_SERVICES,
  MAX_LIBRARY_TAGS,
} from "./limits.ts";
import type { LibraryExecutor, LibraryLevel, LibraryTag, ScriptList, StartMode } from "./model.ts";
import { joinPath } from "./paths.ts";
import type { Item, LibraryRow } from "./rows.ts";

export interface NamedFile {
  line: number;
  /** Empty when the cell is. */
  path: string;
}

export interface DeclaredServiceList {
  line: number;
  name: string;
  startMode?: StartMode;
  services: (NamedFile & { startMode: StartMode })[];
}

export interface DeclaredScriptList extends Omit<ScriptList, "priority"> {
  priority: string;
}

/** What the rows declare, before any file is opened or any name looked up. */
export interface Outline {
  reportsFolder: string;
  variableSetsFile?: NamedFile;
  globals: LibraryLevel;
  executors: LibraryExecutor[];
  serviceLists: DeclaredServiceList[];
  scriptLists: DeclaredScriptList[];
  /** Absent without a Tag List. */
  tags?: LibraryTag[];
}

const MOST: Partial<Record<Item, number>> = {
  Executor: MAX_LIBRARY_EXECUTORS,
  "Service List": MAX_LIBRARY_LISTS,
  Service: MAX_LIBRARY_SERVICES,
  "Script List": MAX_LIBRARY_LISTS,
  Script: MAX_LIBRARY_SCRIPTS,
  Tag: MAX_LIBRARY_TAGS,
};
const CHILDREN: readonly Item[] = ["Executor", "Daemon", "Service", "Script", "Tag"];

class OutlineReader {
  readonly outline: Outline = {
    reportsFolder: "",
    globals: { line: 0, serviceLists: [], options: { statics: {}, tags: [] } },
    executors: [],
    serviceLists: [],
    scriptLists: [],
  };
  private folder = "";
  private list: LibraryRow | undefined;
  private readonly counts = new Map<Item, number>();
  private readonly firstLines = new Map<Item, number>();

  constructor(private readonly faults: Faults) {}

  add(row: LibraryRow): void {
    if (row.item.endsWith(" List")) this.list = row;
    if (!this.isWithinLimit(row) || !this.isNested(row)) return;
    this.readers[row.item](new RowCells(row, this.faults));
    if (!this.firstLines.has(row.item)) this.firstLines.set(row.item, row.line);
  }

  private readonly readers: Record<Item, (cells: RowCells) => void> = {
    "Library Folder": (cells) => {
      this.folder = cells.needed("path");
      const earlier = this.firstLines.get("Script") ?? this.firstLines.get("Service");
      if (earlier && !this.firstLines.has("Library Folder")) {
        this.faults.warn(cells.line, `The Library Folder counts only for the rows below it, not for row ${earlier}.`);
      }
    },
    "Reports Folder": (cells) => {
      cells.needed("path");
      this.outline.reportsFolder = cells.optionalName("path") ?? "";
    },
    "Variable Sets File": (cells) => {
      this.warnOfReplaced(cells, "Variable Sets File");
      this.outline.variableSetsFile = this.fileOf(cells);
    },
    Globals: (cells) => {
      this.warnOfReplaced(cells, "Globals");
      this.outline.globals = this.outerLevelOf(cells);
    },
    "Executor List": (cells) => {
      this.warnOfReplaced(cells, "Executor List");
      this.outline.executors = [];
    },
    Executor: (cells) => {
      cells.checkTimeout();
      this.addUnique(this.outline.executors, { name: cells.name(), ...this.outerLevelOf(cells) }, "an Executor");
    },
    "Daemon List": () => {},
    Daemon: (cells) => cells.checkTimeout(),
    "Service List": (cells) => {
      const list = { line: cells.line, name: cells.name(), startMode: cells.startMode(), services: [] };
      this.addUnique(this.outline.serviceLists, list, "a Service List");
    },
    Service: (cells) => {
      const list = this.outline.serviceLists.at(-1);
      list?.services.push({ ...this.fileOf(cells), startMode: cells.startMode() ?? list.startMode ?? "NONE" });
    },
    "Script List": (cells) => {
      const executor = cells.optionalName("executor");
      this.outline.scriptLists.push({
        name: cells.name(),
        ...this.levelOf(cells),
        ...(executor && { executor }),
        priority: cells.text("priority"),
        triggers: cells.triggers(),
        scripts: [],
      });
    },
    Script: (cells) => {
      const file = this.fileOf(cells);
      const settings = { range: cells.range(), options: cells.options(), triggers: cells.triggers() };
      this.outline.scriptLists.at(-1)?.scripts.push({ ...file, name: stemOf(file.path), ...settings });
    },
    "Tag List": ({ line }) => {
      const first = this.firstLines.get("Tag List");
      if (first) this.faults.refuse(line, `A library has one Tag List, and row ${first} is that.`);
      this.outline.tags ??= [];
    },
    Tag: (cells) => {
      const group = cells.optionalName("group");
      this.outline.tags?.push({ name: cells.name(), ...(group && { group }) });
    },
  };

  private isWithinLimit({ item, line }: LibraryRow): boolean {
    const [count, most = Number.POSITIVE_INFINITY] = [(this.counts.get(item) ?? 0) + 1, MOST[item]];
    this.counts.set(item, count);
    if (count === most + 1) this.faults.refuse(line, `A library has at most ${withCommas(most)} ${item} rows.`);
    return count <= most;
  }

  private isNested({ item, line }: LibraryRow): boolean {
    if (!CHILDREN.includes(item) || this.list?.item === `${item} List`) return true;
    const found = this.list ? `follows the ${this.list.item} of row ${this.list.line}` : "has no list above it";
    this.faults.refuse(line, `${item} rows belong below their ${item} List, but this one ${found}.`);
    return false;
  }

  private addUnique<Named extends { line: number; name: string }>(all: Named[], added: Named, what: string): void {
    const earlier = added.name ? all.find(({ name }) => name === added.name) : undefined;
    if (earlier) this.faults.refuse(added.line, `Row ${earlier.line} is also ${what} named ${quoted(added.name)}.`);
    all.push(added);
  }

  private warnOfReplaced({ line }: RowCells, item: Item): void {
    const first = this.firstLines.get(item);
    if (first) this.faults.warn(line, `This row replaces the ${item} of row ${first}.`);
  }

  private fileOf(cells: RowCells): NamedFile {
    const path = cells.needed("path");
    return { line: cells.line, path: path && joinPath(this.folder, path) };
  }

  private levelOf(cells: RowCells): LibraryLevel {
    const variableSet = cells.optionalName("variable_set");
    const serviceLists = cells.names("services");
    return { line: cells.line, serviceLists, ...(variableSet && { variableSet }), options: cells.options() };
  }

  private outerLevelOf(cells: RowCells): LibraryLevel {
    if (Object.values(cells.triggers()).flat().length) {
      this.faults.warn(cells.line, "execute_on_* is ignored here: it acts only on Script List and Script rows.");
    }
    return this.levelOf(cells);
  }
}

export function outlineOf(rows: readonly LibraryRow[], faults: Faults): Outline {
  const reader = new OutlineReader(faults);
  for (const row of rows) reader.add(row);
  return reader.outline;
}
