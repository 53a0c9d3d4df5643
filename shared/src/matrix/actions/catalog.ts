import { SERVICE_TYPES } from "../../services/index.ts";
import type { ActionDeclaration } from "../action-declaration.ts";
import { GENERAL_ACTIONS } from "./general-actions.ts";
import { MACHINE_ACTIONS } from "./machine-actions.ts";
import { MESSAGE_ACTIONS } from "./message-actions.ts";
import { SERVICE_ACTIONS } from "./service-actions.ts";

/** The actions that belong to no one protocol, as the reference groups them. */
export const ACTION_GROUPS = {
  Messages: MESSAGE_ACTIONS,
  General: GENERAL_ACTIONS,
  Services: SERVICE_ACTIONS,
  Machine: MACHINE_ACTIONS,
};

/** Every action once: those groups, then each protocol's own under the service types that offer it. */
export function actionsByGroup(): Map<string, readonly ActionDeclaration[]> {
  const groups = new Map<string, readonly ActionDeclaration[]>(Object.entries(ACTION_GROUPS));
  for (const action of new Set(SERVICE_TYPES.flatMap(({ actions }) => actions ?? []))) {
    const offering = SERVICE_TYPES.filter(({ actions }) => actions?.includes(action));
    const title = offering.map(({ type }) => type).join(" and ");
    groups.set(title, [...(groups.get(title) ?? []), action]);
  }
  return groups;
}

export type ActionName<Group extends keyof typeof ACTION_GROUPS> = (typeof ACTION_GROUPS)[Group][number]["name"];

const REFUSED = new Map([
  ["exec", '"exec" runs stored scripts inside the runner, which Tarpon does not allow. Use "RunScript".'],
  [
    "generatedocument",
    '"generateDocument" needs Java\'s FreeMarker. Build the text with #{format(...)}, or use "RunScript".',
  ],
]);

const spellings = (action: ActionDeclaration) => [action.name, ...(action.aliases ?? [])];

const byName = (actions: readonly ActionDeclaration[]) =>
  new Map(actions.flatMap((action) => spellings(action).map((name) => [name.toLowerCase(), action])));

const commonActions: readonly ActionDeclaration[] = Object.values(ACTION_GROUPS).flat();
export const allActions = [...SERVICE_TYPES.flatMap(({ actions }) => actions ?? []), ...commonActions];
const anyByName = byName(allActions);
const byServiceType = new Map(SERVICE_TYPES.map(({ type, actions }) => [type, byName(actions ?? [])]));
const declaredColumns = new Set(
  allActions.flatMap(({ columns }) => Object.keys(columns ?? {}).map((name) => name.toLowerCase())),
);

const QUALIFIED = /^(?:\w+:)?(?:\w+\.)?(\w+)$/;

/** `send` from `General:CommonActions.Send`. Tarpon has one name space, so the qualifiers choose nothing. */
const bareName = (text: string) => (/[.:]/.test(text) ? (QUALIFIED.exec(text)?.[1] ?? "") : text).toLowerCase();

/** A service type's own action wins over any other of that name. */
export function findAction(text: string, serviceType?: string): ActionDeclaration | undefined {
  const name = anyByName.has(text) ? text : bareName(text);
  return byServiceType.get(serviceType ?? "")?.get(name) ?? anyByName.get(name);
}

export const whyRefused = (text: string) => REFUSED.get(bareName(text));

export const isOfferedBy = (action: ActionDeclaration, serviceType: string) =>
  commonActions.includes(action) || byServiceType.get(serviceType)?.has(action.name.toLowerCase()) === true;

export const actionNames = () => allActions.flatMap(spellings);

export const isDeclaredColumn = (name: string) => declaredColumns.has(name.toLowerCase());
