import { MAX_ENVIRONMENT_SERVICES } from "../contracts/assets.ts";
import { MAX_RUN_TAGS } from "../contracts/runs.ts";
import { didYouMean } from "../problems/index.ts";
import type { Contents } from "./contents.ts";
import { type Faults, fault, quoted } from "./faults.ts";
import { MAX_IMPORT_FAULTS } from "./limits.ts";
import {
  type ImportFault,
  LIBRARY_FORMAT,
  type Library,
  type LibraryExecutor,
  type LibraryLevel,
  type LibraryService,
  type ScriptList,
} from "./model.ts";
import type { DeclaredScriptList, Outline } from "./outline.ts";
import { servicesInReach, servicesNamedBy } from "./settings.ts";

const MAX_PRIORITY = 2 ** 31 - 1;

/** Looks up every name in an outline, and sorts what it cannot find into Sailfish's four classes of error. */
export class Linker {
  private readonly library: Library;
  /** What each executor that is kept has between lists. */
  private readonly standing = new Map<LibraryExecutor, LibraryService[]>();
  private readonly declaredTags: Set<string> | undefined;
  private guesses = 0;

  constructor(
    private readonly outline: Outline,
    private readonly contents: Contents,
    private readonly faults: Faults,
  ) {
    const whole = [...contents.serviceLists.values()].filter(({ faults }) => !faults.length);
    this.declaredTags = outline.tags && new Set(outline.tags.map(({ name }) => name));
    this.library = {
      format: LIBRARY_FORMAT,
      reportsFolder: outline.reportsFolder,
      globals: outline.globals,
      executors: [],
      serviceLists: whole.map(({ line, name, services }) => ({ line, name, services })),
      scriptLists: [],
      tags: outline.tags ?? [],
    };
  }

  link(): Library {
    const { outline, library, faults } = this;
    const causes = this.faultsOfLevel(outline.globals);
    if (causes.length) faults.add("globals", outline.globals.line, "The Globals have errors.", causes);

    for (const executor of outline.executors) this.addExecutor(executor);
    if (!outline.executors.length) {
      faults.refuse(0, "The library has no executor. Add an Executor List row, and below it an Executor with a name.");
    } else if (!library.executors.length) faults.refuse(0, "Every executor has errors, so nothing can run.");

    for (const list of outline.scriptLists) this.addList(list);
    if (!library.scriptLists.some(({ scripts }) => scripts.length)) {
      faults.refuse(0, "The library has no script. Add a Script List row, and below it a Script with a path.");
    }
    this.warnOfUnusedFaults();
    return library;
  }

  private addExecutor(executor: LibraryExecutor): void {
    const causes = this.faultsOfLevel(executor);
    if (causes.length) {
      this.faults.add("executor", executor.line, `The executor ${quoted(executor.name)} is left out.`, causes);
      return;
    }
    this.library.executors.push(executor);
    this.standing.set(executor, servicesInReach(this.library, executor));
  }

  private addList(declared: DeclaredScriptList): void {
    const { line, name, scripts } = declared;
    const priority = Number(declared.priority) || 0;
    const isPriority = /^([+-]?\d+(\.0+)?)?$/.test(declared.priority) && Math.abs(priority) <= MAX_PRIORITY;
    const list: ScriptList = { ...declared, priority: isPriority ? priority : 0 };
    const executors = this.library.executors.filter((executor) => (list.executor ?? executor.name) === executor.name);
    const causes = [
      ...(isPriority
        ? []
        : [fault(line, `priority must be a whole number of 32 bits, not ${quoted(declared.priority)}.`)]),
      ...this.faultsOfPin(list, executors),
      ...this.faultsOfLevel(list, { isList: true }),
      ...this.faultsOfServices(list, executors),
      ...this.faultsOfTags(list, executors),
      ...scripts.flatMap((script) => this.contents.scriptFaults.get(script.line) ?? []),
    ];
    const [first] = causes;
    if (first) {
      this.faults.add("scriptList", line, `The list ${quoted(name)} is rejected.`, causes);
      list.rejection = `Row ${first.line}: ${first.message}`;
    } else if (!scripts.length) {
      this.faults.warn(line, `The list ${quoted(name)} has no script, so it is left out.`);
      return;
    }
    this.library.scriptLists.push(list);
  }

  private faultsOfPin({ line, executor: pin }: ScriptList, executors: readonly LibraryExecutor[]): ImportFault[] {
    if (pin === undefined || executors.length) return [];
    const names = this.outline.executors.map(({ name }) => name);
    if (names.includes(pin)) return [fault(line, `It is pinned to ${quoted(pin)}, which has errors.`)];
    this.faults.refuse(line, `There is no Executor ${quoted(pin)}.${this.guess(pin, names)}`);
    return [];
  }

  private faultsOfLevel(level: LibraryLevel, { isList = false } = {}): ImportFault[] {
    const { line, variableSet } = level;
    const { serviceLists, variableSets } = this.contents;
    const causes: ImportFault[] = [];
    const seen = new Map<string, LibraryService>();
    for (const name of level.serviceLists) {
      const list = serviceLists.get(name);
      if (!list)
        causes.push(fault(line, `There is no Service List ${quoted(name)}.${this.guess(name, serviceLists.keys())}`));
      else if (list.faults.length) {
        causes.push(
          fault(line, `The Service List ${quoted(name)} has errors.`),
          ...list.faults.slice(0, MAX_IMPORT_FAULTS),
        );
      }
      for (const service of list?.services ?? []) {
        const earlier = seen.get(service.name);
        if (earlier && (isList || earlier.path !== service.path)) {
          const rows = `rows ${earlier.line} and ${service.line}`;
          causes.push(fault(line, `The service ${quoted(service.name)} is in two of its Service Lists: ${rows}.`));
        }
        seen.set(service.name, service);
      }
    }
    if (variableSet && variableSets && !variableSets.has(variableSet)) {
      const hint = variableSets.size ? this.guess(variableSet, variableSets.keys()) : " Add a Variable Sets File row.";
      causes.push(fault(line, `There is no variable set ${quoted(variableSet)}.${hint}`));
    }
    return causes;
  }

  /** Holds the list's services and variable set against what its possible executors already have. */
  private faultsOfServices(list: ScriptList, executors: readonly LibraryExecutor[]): ImportFault[] {
    const { line, variableSet } = list;
    const own = new Map(servicesNamedBy(this.library, list).map((service) => [service.name, service]));
    const lastingOf = (executor: LibraryExecutor) =>
      this.standing.get(executor)?.filter(({ startMode }) => startMode === "EXECUTOR") ?? [];

    const holder = variableSet && executors.find((executor) => lastingOf(executor).length);
    if (holder) {
      const why = `the executor ${quoted(holder.name)} has EXECUTOR services, which keep one set for the whole run`;
      this.faults.refuse(line, `The list cannot have a variable_set: ${why}.`);
    } else if (variableSet && !list.serviceLists.length) {
      this.faults.warn(line, "variable_set is ignored here: the list brings no services.");
    }
    for (const executor of executors) {
      const clash = lastingOf(executor).find(({ name, path }) => (own.get(name)?.path ?? path) !== path);
      if (clash) {
        return [fault(line, `Its service ${quoted(clash.name)} has the name of row ${clash.line}, which never stops.`)];
      }
      const others = this.standing.get(executor)?.filter(({ name }) => !own.has(name)) ?? [];
      if (own.size + others.length > MAX_ENVIRONMENT_SERVICES) {
        return [fault(line, `It would run with more than ${MAX_ENVIRONMENT_SERVICES} services.`)];
      }
    }
    const early = [...own.values()].find(
      ({ name, startMode }) =>
        startMode === "EXECUTOR" && executors.some((one) => !lastingOf(one).some((other) => other.name === name)),
    );
    if (early) {
      this.faults.warn(
        line,
        `${quoted(early.name)} stops with this list: EXECUTOR counts on Globals and Executor rows.`,
      );
    }
    return [];
  }

  private faultsOfTags(list: ScriptList, executors: readonly LibraryExecutor[]): ImportFault[] {
    const { declaredTags } = this;
    const inherited = (executor: LibraryExecutor) => [this.outline.globals, executor, list].flatMap(tagsOf);
    const unions = executors.map((executor) => new Set(inherited(executor)));
    return [list, ...list.scripts].flatMap((row) => {
      const tags = tagsOf(row);
      if (unions.some((union) => union.size + tags.filter((tag) => !union.has(tag)).length > MAX_RUN_TAGS)) {
        return [fault(row.line, `A script has at most ${MAX_RUN_TAGS} tags, inherited ones included.`)];
      }
      return tags.flatMap((tag) =>
        !declaredTags || declaredTags.has(tag)
          ? []
          : [fault(row.line, `The tag ${quoted(tag)} is not in the Tag List.${this.guess(tag, declaredTags)}`)],
      );
    });
  }

  private warnOfUnusedFaults(): void {
    const { globals, executors, scriptLists } = this.outline;
    const used = new Set([globals, ...executors, ...scriptLists].flatMap(({ serviceLists }) => serviceLists));
    for (const { name, faults } of this.contents.serviceLists.values()) {
      for (const { line, message } of used.has(name) ? [] : faults) this.faults.warn(line, message);
    }
  }

  /** Only so many faults are shown, and each guess looks at every name. */
  private guess(typed: string, known: Iterable<string>): string {
    return ++this.guesses > MAX_IMPORT_FAULTS ? "" : didYouMean(typed, known);
  }
}

const tagsOf = ({ options }: Pick<LibraryLevel, "options">) => options.tags;
