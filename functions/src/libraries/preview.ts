import {
  type LibraryOutline,
  type LibraryScriptQuery,
  type Page,
  type PlannedScript,
  shortText,
} from "@tarpon/shared/contracts";
import { type LibraryLevel, placeholdersAt, settingsOfScript } from "@tarpon/shared/library";
import manifest from "../../package.json" with { type: "json" };
import { found } from "../http/errors.ts";
import { fitAnswer } from "../http/fitting.ts";
import { BY_NUMBER, readCursor, toBoundedPage } from "../http/paging.ts";
import type { Tenant } from "../platform/platform.ts";
import { listRunners } from "../runner/registry.ts";
import { readLibrary } from "./libraries.ts";

const levelOf = ({ line, name, serviceLists, variableSet }: LibraryLevel & { name: string }) => ({
  line,
  name,
  serviceLists,
  variableSet: variableSet ?? null,
});

/** Every row stays. Its texts, and the service lists that it names, are cut. */
export const fitOutline = (outline: LibraryOutline) =>
  fitAnswer(outline, (most) => {
    const cut = (text: string) => shortText(text, 4 * most);
    const cutLevel = ({ name, serviceLists, variableSet }: Omit<ReturnType<typeof levelOf>, "line">) => ({
      name: cut(name),
      serviceLists: serviceLists.slice(0, most + 1).map((each, index) => (index < most ? cut(each) : "…")),
      variableSet: variableSet && cut(variableSet),
    });
    return {
      ...outline,
      executors: outline.executors.map((executor) => ({ ...executor, ...cutLevel(executor) })),
      serviceLists: outline.serviceLists.map(({ name, services }) => ({
        name: cut(name),
        services: services.map((service) => ({ ...service, name: cut(service.name) })),
      })),
      lists: outline.lists.map((list) => ({
        ...list,
        ...cutLevel(list),
        executor: list.executor && cut(list.executor),
        rejection: list.rejection && cut(list.rejection),
      })),
    };
  });

export async function outlineLibrary(tenant: Tenant, id: string): Promise<LibraryOutline> {
  const { saved, library } = await tenant.transaction((tx) => readLibrary(tx, id));
  const { items: runners } = await listRunners(tenant, { limit: 1000 });
  const { globals } = library;
  return fitOutline({
    ...saved,
    executors: library.executors.map((executor) => {
      const runner = runners.find(({ name }) => name === executor.name);
      return {
        ...levelOf(executor),
        serviceLists: [...new Set([...globals.serviceLists, ...executor.serviceLists])],
        variableSet: executor.variableSet ?? globals.variableSet ?? null,
        runner: runner ? { id: runner.id, kind: runner.kind, status: runner.status } : null,
      };
    }),
    serviceLists: library.serviceLists.map(({ name, services }) => ({
      name,
      services: services.map(({ name, startMode }) => ({ name, startMode })),
    })),
    lists: library.scriptLists.map((list) => ({
      ...levelOf(list),
      executor: list.executor ?? null,
      priority: list.priority,
      triggers: list.triggers,
      scripts: list.scripts.length,
      rejection: list.rejection ?? null,
    })),
  });
}

export async function listPlannedScripts(
  tenant: Tenant,
  id: string,
  query: LibraryScriptQuery,
): Promise<Page<PlannedScript>> {
  const after = readCursor(query.cursor, BY_NUMBER) ?? 0;
  const { library } = await tenant.transaction((tx) => readLibrary(tx, id));
  const executors = new Map(library.executors.map((executor) => [executor.name, executor]));
  const usual = found(query.executor ? executors.get(query.executor) : library.executors[0], "executor in the library");
  const words = query.search?.toLowerCase().match(/\S+/g) ?? [];
  const placeholders = placeholdersAt(new Date(), manifest.version);
  const planned = library.scriptLists
    .filter(({ line }) => line === (query.list ?? line))
    .flatMap((list) => list.scripts.map((script) => ({ list, script })))
    .filter(({ script }) => script.line > after && words.every((word) => script.path.toLowerCase().includes(word)))
    .slice(0, query.limit + 1)
    .map(({ list, script }) => {
      const { line, name, path, triggers } = script;
      const executor = executors.get(list.executor ?? usual.name) ?? usual;
      const settings = settingsOfScript(library, { executor, list, script }, placeholders);
      return { line, name, path, triggers, list: list.name, isRejected: list.rejection !== undefined, ...settings };
    });
  return toBoundedPage(planned, query, ({ line }) => line);
}
