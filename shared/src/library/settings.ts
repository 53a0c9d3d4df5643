import type { ServiceConfig } from "../services/declaration.ts";
import { applyVariables } from "../services/parse-settings.ts";
import type {
  Library,
  LibraryExecutor,
  LibraryLevel,
  LibraryScript,
  LibrarySecrets,
  LibraryService,
  LibraryTag,
  ScriptList,
  StartMode,
} from "./model.ts";
import { fillPlaceholders, type Placeholders } from "./placeholders.ts";

export interface ScriptSettings {
  /** As `runOptionsSchema` takes them. */
  options: {
    range: string;
    statics: Record<string, string>;
    continueOnFailed: boolean;
    skipOptional: boolean;
    ignoreAskForContinue: boolean;
    capture?: boolean;
  };
  /** Start the services that the script needs, whatever their start mode. */
  autostart: boolean;
  tags: string[];
}

type Switch = "continueIfFailed" | "autostart" | "ignoreAskForContinue" | "skipOptional" | "capture";

/** Options flow from Globals through the executor and the list to the script. */
export function settingsOfScript(
  { globals }: Pick<Library, "globals">,
  { executor, list, script }: { executor: LibraryExecutor; list: ScriptList; script: LibraryScript },
  placeholders: Placeholders,
): ScriptSettings {
  const rows = [globals, executor, list, script];
  const nearest = (name: Switch) => rows.findLast(({ options }) => options[name] !== undefined)?.options[name];
  const isOn = (name: Switch) => nearest(name) ?? false;
  const tags = rows.flatMap((row) =>
    row.options.tags.map((tag) => (row === executor ? tag : fillPlaceholders(tag, placeholders))),
  );
  return {
    options: {
      range: script.range,
      statics: Object.fromEntries(rows.flatMap(({ options }) => Object.entries(options.statics))),
      continueOnFailed: isOn("continueIfFailed"),
      skipOptional: isOn("skipOptional"),
      ignoreAskForContinue: isOn("ignoreAskForContinue"),
      capture: nearest("capture"),
    },
    autostart: isOn("autostart"),
    tags: [...new Set(tags)],
  };
}

/** The Tag List, to register before anything runs. */
export const tagsOfLibrary = ({ tags }: Pick<Library, "tags">, placeholders: Placeholders): LibraryTag[] =>
  tags.map((tag) => ({ ...tag, name: fillPlaceholders(tag.name, placeholders) }));

type ServiceScope = Pick<Library, "globals" | "serviceLists">;

export const servicesNamedBy = ({ serviceLists }: Pick<Library, "serviceLists">, level: LibraryLevel) =>
  level.serviceLists.flatMap((name) => serviceLists.find((list) => list.name === name)?.services ?? []);

/** Of two services with one name the nearer counts, unless the farther stays up for the whole run. */
export function servicesInReach(library: ServiceScope, executor: LibraryExecutor, list?: ScriptList): LibraryService[] {
  const outer = [library.globals, executor].flatMap((level) => servicesNamedBy(library, level));
  const byName = new Map(outer.map((service) => [service.name, service]));
  for (const service of list ? servicesNamedBy(library, list) : []) {
    if (byName.get(service.name)?.startMode === "EXECUTOR") continue;
    // A list's own services go when it ends.
    byName.set(service.name, service.startMode === "EXECUTOR" ? { ...service, startMode: "LIST" } : service);
  }
  return [...byName.values()];
}

export const hasLastingServices = (library: ServiceScope, executor: LibraryExecutor) =>
  servicesInReach(library, executor).some(({ startMode }) => startMode === "EXECUTOR");

export function variableSetOf(library: ServiceScope, executor: LibraryExecutor, list?: ScriptList): string | undefined {
  const level = list?.serviceLists.length && !hasLastingServices(library, executor) ? list : executor;
  return level.variableSet ?? library.globals.variableSet;
}

export interface PlannedService {
  /** With the variable set applied. */
  config: ServiceConfig;
  startMode: StartMode;
}

/**
 * Every service that an executor has while it runs a list or, without a list, between lists.
 * The `EXECUTOR` ones are the same, settings included, for every list.
 */
export function servicesFor(
  library: ServiceScope,
  secrets: LibrarySecrets,
  executor: LibraryExecutor,
  list?: ScriptList,
): PlannedService[] {
  const setName = variableSetOf(library, executor, list);
  const variables = secrets.variableSets.find(({ name }) => name === setName)?.variables ?? {};
  const configs = new Map(secrets.services.map(({ path, config }) => [path, config]));
  return servicesInReach(library, executor, list).map(({ path, startMode }) => {
    const config = configs.get(path);
    if (!config) throw new Error(`The library's settings lack the service of ${path}.`);
    return { config: applyVariables(config, variables), startMode };
  });
}
