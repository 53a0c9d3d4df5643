import { paths, withQuery } from "@/shell/paths.ts";

export const VIEWS = ["services", "events", "variables"] as const;
export const SERVICE_TABS = ["settings", "log", "events", "numbers"] as const;
export type ServiceTab = (typeof SERVICE_TABS)[number];

/** The query values that say which form is open. */
export const FORM_IDENTITY = ["id", "view", "service", "tab", "set", "add"];

const here = (values: Parameters<typeof withQuery>[1]) => withQuery(paths.environments(), values);

export const addresses = {
  services: (id: string) => here({ id }),
  service: (id: string, service: string, tab?: ServiceTab) =>
    here({ id, service, tab: tab === "settings" ? undefined : tab }),
  newService: (id: string) => here({ id, add: "service" }),
  events: (id: string) => here({ id, view: "events" }),
  variableSets: (id: string, set?: string) => here({ id, view: "variables", set }),
  newVariableSet: (id: string) => here({ id, view: "variables", add: "set" }),
};

/** Unlike the router it asks the server nothing, so the view changes together with the data that led to it. */
export const show = (address: string) => history.pushState(null, "", address);

/** For when the present address has stopped being true. */
export const showInstead = (address: string) => history.replaceState(null, "", address);
